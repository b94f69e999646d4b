import { known } from "../checks/terms.js";
import { dayInWords } from "./calendar.js";

export const STATES = {
  saving: ["…", "Saving"],
  unsaved: ["✕", "NOT SAVED"],
  waiting: ["◐", "Only here"],
  sent: ["✓", "Sent"],
  held: ["‖", "Held"],
  conflict: ["⇄", "Conflict"],
  aside: ["–", "Set aside"],
  rejected: ["✕", "Refused"],
};

/** A fish as a crew would say it: "F, 815 mm, tag 3201". */
export function fishInWords(row) {
  const length = known(row.length_mm) ? `${row.length_mm} mm` : row.size_class;
  return [row.sex, length, known(row.tag_number) && `tag ${row.tag_number}`].filter((part) => part && known(part)).join(", ");
}

/** A row among the others of its sheet: "fish 12, F, 815 mm". */
export function lineInWords(row, form) {
  const number = row.fish_number ?? row.drift_number;
  return [known(number) && `${form.noun} ${number}`, fishInWords(row)].filter(Boolean).join(", ");
}

export function rowInWords(row, form) {
  return [form.title, known(row.date) && dayInWords(row.date), row.site, lineInWords(row, form)].filter(Boolean).join(", ");
}
