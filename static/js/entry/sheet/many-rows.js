// Correct one cell in many rows, such as a whole sheet under the wrong date, with a preview and an undo.
import { BadCell } from "../cells.js";
import { noteChosen } from "../date-doubt.js";
import { note, recall } from "../device/notes.js";
import { button, counted, fill, h, labelled, notice, select } from "../dom.js";
import { redraw } from "../routes.js";
import { fishInWords } from "../words.js";
import { openDialog } from "./dialog.js";
import { readTyped } from "./draft.js";
import { go } from "./header.js";
import { choicesOf } from "./keys.js";

const undoKey = ({ ledger, form }) => `undo ${ledger.slug} ${form.table}`;
const shown = (cell) => cell ?? "blank";

function nameOf(row, place, { noun }) {
  const number = row.fish_number ?? row.drift_number;
  return [number ? `${noun} ${number}` : `row ${place + 1}`, fishInWords(row)].filter(Boolean).join(", ");
}

function controlFor(column, sheet) {
  const value = sheet.header[column.name];
  if (!["code", "site"].includes(column.kind)) return h("input", { type: column.kind === "date" ? "date" : "text", value });
  const options = choicesOf(column, sheet).map(({ code, label }) => [code, code.includes(label) ? code : `${code}, ${label}`]);
  return select([...(column.required ? [] : [["", "Blank"]]), ...options], value);
}

/** The flags that rows would gain, if they were all changed so. */
function newFlags(ledger, changed) {
  const { season } = ledger;
  const flags = (row) => ledger.flagsOf(row, season);
  const look = changed.reduce((inner, row) => () => season.supposing(row, inner), () => changed.map(flags));
  return look().map((after, place) => {
    const before = flags(ledger.rows.get(changed[place].id));
    return after.filter(({ code }) => !before.some((flag) => flag.code === code));
  });
}

function show(sheet, place) {
  if (place.date) noteChosen(sheet.ledger, place.date);
  if (Object.keys(place).every((name) => place[name] === sheet.place[name])) redraw();
  else go(sheet, place);
}

export function correctManyRows(sheet, { signal, onclose }) {
  const { ledger, form } = sheet;
  const columns = [...new Set([...sheet.headerColumns, ...sheet.columns])];
  const lines = sheet.rows.filter(({ voided }) => !voided).map((row, place) => {
    const [tick, change] = [h("input", { type: "checkbox", checked: true }), h("span.change")];
    return { row, tick, change, element: h("label", {}, tick, h("span", {}, nameOf(row, place, form), change)) };
  });
  const which = select(columns.map(({ name, label }) => [name, label]), columns[0].name, { onchange: chooseColumn });
  const [value, summary] = [h("div"), h("p", { role: "status" })];
  const confirm = button("", apply, { class: "primary" });
  let column, control, cells, chosen;

  function chooseColumn() {
    column = columns.find(({ name }) => name === which.value);
    control = controlFor(column, sheet);
    control.addEventListener("input", preview);
    fill(value, labelled("To", control));
    preview();
  }

  function preview() {
    let problem;
    try {
      cells = readTyped(column, control.value, sheet);
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      [cells, problem] = [{}, error.message];
    }
    chosen = lines.filter(({ row, tick }) => tick.checked && Object.keys(cells).some((name) => row[name] !== cells[name]));
    const changed = chosen.map(({ row }) => ({ ...row, ...cells }));
    const flags = newFlags(ledger, changed);
    for (const { change } of lines) fill(change);
    chosen.forEach(({ row, change }, place) => {
      const [from, to] = [row, changed[place]].map((each) => sheet.written(each, column) || "blank");
      fill(change, h("b", {}, `${from} → ${to}`), flags[place].map(({ message }) => ` ⚑ ${message}`));
    });
    const flagged = flags.filter((some) => some.length).length;
    fill(summary, problem ?? `${counted(chosen.length, "row")} of ${lines.length} will change.`, flagged > 0 && ` ⚑ ${flagged} will get a new flag.`);
    fill(confirm, `Change ${counted(chosen.length, "row")}`);
    confirm.disabled = !chosen.length;
  }

  function apply() {
    const were = chosen.map(({ row }) => [row.id, Object.fromEntries(Object.keys(cells).map((name) => [name, row[name]]))]);
    const whole = chosen.length === lines.length;
    const to = column.name in sheet.place ? { ...sheet.place, ...cells } : sheet.place;
    const header = whole && column.entry === "header" && !(column.name in sheet.place) && [column.name, sheet.header[column.name]];
    const words = `${column.label} was set to ${shown(Object.values(cells).find((cell) => cell !== null))} in ${counted(chosen.length, "row")}.`;
    note(undoKey(sheet), { were, cells, header, words, from: sheet.place, to });
    // Against the rows as previewed, so that an edit which arrived meanwhile is a conflict.
    ledger.saveAll(chosen.map(({ row }) => ({ table: form.table, id: row.id, cells, seen: row })));
    if (header) sheet.setHeader(column.name, cells[column.name]);
    dialog.close();
    show(sheet, whole ? to : sheet.place);
  }

  function tickAll(checked) {
    for (const { tick } of lines) tick.checked = checked;
    preview();
  }

  const dialog = openDialog("Correct many rows", { signal, onclose },
    h("div.sheet-head", {}, labelled("Change", which), value),
    h("p.actions", {}, button("Tick all", () => tickAll(true)), button("Tick none", () => tickAll(false))),
    h("div.many-rows", { onchange: preview }, lines.map(({ element }) => element)),
    summary,
    h("p.actions", {}, confirm, button("Cancel", () => dialog.close())));
  chooseColumn();
}

/** The last such correction, on the sheets that it touched, until it is undone or kept. */
export function undoNotice(sheet) {
  const { ledger, form } = sheet;
  const last = recall(undoKey(sheet));
  if (![last?.from, last?.to].some((place) => place && sheet.holds({ table: form.table, ...place }))) return null;

  function undo() {
    const edits = last.were.map(([id, cells]) => ({ table: form.table, id, cells, seen: ledger.rows.get(id) }));
    const untouched = edits.filter(({ seen }) => seen && Object.entries(last.cells).every(([name, cell]) => seen[name] === cell));
    ledger.saveAll(untouched);
    if (last.header) sheet.setHeader(...last.header);
    const left = edits.length - untouched.length;
    const words = `Undone, but not in ${counted(left, "row")} where that cell has been changed again.`;
    note(undoKey(sheet), left ? { from: last.from, words } : null);
    show(sheet, last.from);
  }

  const keep = () => [note(undoKey(sheet), null), redraw()];
  return h("div.undo", {}, notice("good", h("span", {}, last.words), last.were && button("Undo", undo), button(last.were ? "Keep" : "Close", keep)));
}
