// What a keystroke means in a cell.
import { NOT_EXAMINED } from "../../checks/terms.js";

const NOT_EXAMINED_CHOICE = { code: NOT_EXAMINED, label: "not examined", key: "x" };

/** The buttons that a column offers. */
export function choicesOf(column, { ledger: { protocol }, form }) {
  const named = (items) => items.map(({ name }) => ({ code: name, label: "" }));
  let choices = column.choices ?? [];
  if (column.kind === "site") choices = named(protocol.sites.filter(({ events }) => column.name === "marked_at" || events.includes(form.stage ?? 2)));
  if (column.kind === "size_class" || column.name === "length_mm") choices = named(protocol.size_classes);
  if (column.name === "age_error") choices = Object.entries(protocol.age_error_codes).map(([code, label]) => ({ code, label }));
  return column.observed && !column.required ? [...choices, NOT_EXAMINED_CHOICE] : choices;
}

/** Text cells take spaces and dashes as they come. In the others, either means "on to the next". */
export function skips(column, key, text) {
  const prose = ["text", "site", "size_class"].includes(column.kind);
  if (key === " " && /^>=?$/.test(text)) return false; // "> 660"
  if (key === " " && column.kind === "tag" && /^[a-z]+$/i.test(text) && !/^(x|ne)$/i.test(text)) return false; // "Y 123"
  if (key === " ") return !prose || column.longest <= 24 || !text;
  return key === "-" && !prose && column.kind !== "number" && !text;
}

/** Whether no further keystroke could make sense, so that the cursor can move on by itself. */
export function isComplete(column, text) {
  if (["integer", "number", "time", "card"].includes(column.kind) && text.toLowerCase() === "x") return true;
  if (column.kind === "age") return /^[0-9R]\.?[0-9R]$/i.test(text);
  if (column.kind === "time") return /^(\d\d:?\d\d|[3-9]\d\d|2[4-9]\d|\d:\d\d)$/.test(text);
  return column.name === "length_mm" && /^\d+$/.test(text) && Number(text) * 10 > Math.max(column.plausible[1], 1000);
}
