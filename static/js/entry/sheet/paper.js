import { statisticalWeek } from "../calendar.js";
import { h } from "../dom.js";
import { ruledTable } from "../printing.js";

const BLANK_LINES = { drifts: 60 };
const USUAL_BLANK_LINES = 20;
const ROOM_TO_WRITE = { tag: "18mm", time: "14mm", site: "30mm" };

/** A sheet as printing.js takes it. `companion` is the once-a-day form that shares its paper. */
export function paperOf(sheet, companion, blank) {
  const { form, ledger, headerColumns, header } = sheet;
  const columns = sheet.columns.filter(({ entry }) => !blank || !["office", "header"].includes(entry));
  const rows = blank ? [] : sheet.rows.filter(({ voided }) => !voided);
  const filled = (cells) => ({ label, name }) => [label, blank ? "" : String(cells?.[name] ?? "")];

  const top = headerColumns.map(filled(header));
  if (header.date && !blank) top.push(["Week", statisticalWeek(header.date)]);
  if (companion) {
    const [day] = ledger.season.find(companion.table, sheet.place);
    top.push(...companion.columns.filter(({ name }) => !(name in header) && name !== "comment").map(filled(day)));
  }

  const lines = blank ? Array(BLANK_LINES[form.table] ?? USUAL_BLANK_LINES).fill(columns.map(() => "")) : rows.map((row) => columns.map((column) => sheet.written(row, column)));
  const table = ruledTable(columns.map(({ heading, label }) => heading ?? label), lines);
  columns.forEach(({ kind }, place) => (table.rows[0].cells[place].style.minWidth = ROOM_TO_WRITE[kind] ?? "8mm"));
  const coded = columns.filter(({ choices }) => choices?.some(({ code, label }) => !"YN".includes(code) && !code.includes(label)));
  const legend = coded.map(({ label, choices }) => `${label}: ${choices.map((c) => `${c.code} ${c.label}`).join(", ")}. `);
  return {
    title: form.title,
    header: form.once_a_day ? [...top, ...columns.map(filled(rows[0]))] : top,
    content: [!form.once_a_day && [table, h("p", {}, legend, "NE: not examined.")], form.instructions.map((text) => h("p", {}, text))],
  };
}
