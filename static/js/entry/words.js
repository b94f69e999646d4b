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

export function rowInWords(row, form) {
  const number = row.fish_number ?? row.drift_number;
  const parts = [form.title, known(row.date) && dayInWords(row.date), row.site, known(number) && `${form.noun} ${number}`];
  return [...parts, fishInWords(row)].filter(Boolean).join(", ");
}
