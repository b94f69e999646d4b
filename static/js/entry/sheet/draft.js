import { NOT_EXAMINED, known } from "../../checks/terms.js";
import { BadCell, parseCell } from "../cells.js";
import { newId } from "../device/ids.js";
import { note, recall } from "../device/notes.js";
import { plainNumber } from "./numbers.js";
import { offersFor } from "./offers.js";

export const correctionKey = ({ slug }, { id }) => `draft ${slug} ${id}`;

/** A new row's note outlives it if the row was saved as the page closed. */
export const isUnsaved = (kept, ledger) => Boolean(kept) && (Boolean(kept.seen) || !ledger.rows.has(kept.id));

/** The new row that was left half typed on this sheet. */
export function halfTyped({ draftKey, ledger }) {
  const kept = recall(draftKey);
  return isUnsaved(kept, ledger) ? kept : null;
}

/** The row in the editor: a new one, or a correction of `seen`. Every keystroke is kept on the device. */
export class Draft {
  /** Whether anything was typed since it was opened, rather than found from before. */
  touched = false;

  constructor(sheet, seen = null) {
    this.sheet = sheet;
    this.key = seen ? correctionKey(sheet.ledger, seen) : sheet.draftKey;
    const kept = seen ? recall(this.key) : halfTyped(sheet);
    this.seen = kept?.seen ?? seen;
    this.id = seen?.id ?? kept?.id ?? newId();
    this.typed = kept?.typed ?? {};
    this.offered = kept?.offered ?? {};
    this.at = kept?.at;
    if (seen && sheet.form.once_a_day) this.#takeOver(halfTyped(sheet));
    // The leader may have removed a column since this was typed.
    for (const name of Object.keys(this.typed).filter((name) => !sheet.form.columns.some((column) => column.name === name))) {
      if (this.typed[name].trim()) this.typed.comment = [this.typed.comment ?? this.seen?.comment, `${name}: ${this.typed[name]}`].filter(Boolean).join("; ");
      delete this.typed[name];
    }
    this.read();
  }

  /** A day's form may get its row from a drift's end, or from another device, while it is half typed. */
  #takeOver(begun) {
    if (!begun) return;
    this.typed = { ...Object.fromEntries(Object.entries(begun.typed).filter(([, text]) => text.trim())), ...this.typed };
    this.keep();
    note(this.sheet.draftKey, null);
  }

  get started() {
    return Object.values(this.typed).some((text) => this.seen || text.trim());
  }

  /** A day's form is worth saving even when empty: it says that the crew was there. */
  get worthSaving() {
    return this.started || (this.sheet.form.once_a_day && !this.seen);
  }

  type(name, text) {
    [this.typed[name], this.touched] = [text, true];
    this.read();
    this.keep();
  }

  moveTo(name) {
    this.at = name;
    if (this.touched && recall(this.key)) this.keep(); // with no note, it has gone to another sheet
  }

  keep() {
    const { id, seen, typed, offered, at, sheet } = this;
    note(this.key, this.started ? { id, seen, typed, offered, at, table: sheet.form.table, place: sheet.place } : null);
  }

  discard() {
    this.touched = false;
    note(this.key, null);
  }

  text(column) {
    return this.typed[column.name] ?? this.sheet.written(this.row, column);
  }

  /** Whether the cursor should stop at this column, given the cells so far. */
  asks({ entry, asked_if: conditions = {}, name, kind }) {
    const met = Object.entries(conditions).every(([other, value]) => (typeof value === "boolean" ? known(this.row[other]) === value : this.row[other] === value));
    // A sheet's first row also asks for its carried codes. Not for free text: an extra stop there
    // would swallow the keys meant for the next cell, and carry them down the sheet.
    const unset = kind === "code" && this.row[name] === null && !this.sheet.rows.length;
    return (entry === "asked" && met) || (entry === "carried" && unset);
  }

  /** Work out `row`, and `errors` by column, from what is typed and what is offered. */
  read() {
    const { form, ledger } = this.sheet;
    const cells = {};
    this.errors = {};
    const parse = (column, text) => {
      try {
        Object.assign(cells, readTyped(column, text, this.sheet));
      } catch (error) {
        if (!(error instanceof BadCell)) throw error;
        this.errors[column.name] = error.message;
      }
    };
    for (const column of form.columns) if (column.name in this.typed) parse(column, this.typed[column.name]);
    // Once a fish is begun its numbers stand, whatever arrives from other devices: they are on it.
    if (!this.started) this.offered = {};
    this.row = { ...(this.seen ?? { ...ledger.blankRow(form.table, this.id), ...offersFor(this.sheet, cells, this.offered) }), ...cells };
    for (const column of form.columns) if (column.required && this.row[column.name] === null && !this.errors[column.name]) parse(column, "");
  }

  save() {
    const { form, ledger } = this.sheet;
    const cells = Object.fromEntries(form.columns.map(({ name }) => [name, this.row[name]]));
    // Another tab may have saved this same draft, as what is by now another fish.
    const id = !this.seen && ledger.rows.has(this.id) ? newId() : this.id;
    ledger.save(form.table, id, cells, this.seen);
    this.discard();
    return ledger.rows.get(id);
  }
}

/** The shorthand of the paper forms: x, a dash, an age without its point, a class for a length. */
export function readTyped(column, typed, { form, ledger: { protocol } }) {
  let text = typed.trim();
  if (column.observed && text.toLowerCase() === "x") text = NOT_EXAMINED;
  if (column.observed && text === "-") text = "";
  if (["integer", "number"].includes(column.kind)) text = plainNumber(text, column);
  if (column.kind === "age") text = text.replace(/^([0-9R])([0-9R])$/i, "$1.$2");
  if (column.name === "length_mm" && form.columns.some(({ name }) => name === "size_class")) {
    const from = Number(/^>=?\s*(\d+)$/.exec(text)?.[1]);
    const classes = protocol.size_classes.filter(({ name, min_mm }) => from === min_mm || (/^\D/.test(text) && name.toLowerCase().startsWith(text.toLowerCase())));
    if (classes.length === 1) return { length_mm: null, size_class: classes[0].name };
    return { length_mm: parseCell(column, text, protocol), size_class: null };
  }
  return { [column.name]: parseCell(column, text, protocol) };
}
