import { button, fill, h, notice } from "../dom.js";
import { adviceOn } from "./advice.js";
import { choiceButtons, editorCell, hasButtons } from "./cell.js";
import { Draft } from "./draft.js";
import { choicesOf, isComplete, skips } from "./keys.js";

/**
 * The one row that can be typed in. It holds the next new row, or an earlier one under correction.
 * `element` is its line of the grid; `desk` is the buttons and advice below. It fires "open" and "move".
 */
export class Editor extends EventTarget {
  #at = null;

  /** `byTouch`: the keyboard is on the screen, where Enter is the only way to leave a number. */
  constructor(sheet, { byTouch }) {
    super();
    Object.assign(this, { sheet, byTouch });
    this.cells = sheet.columns.map((column) => {
      const cell = editorCell(column, sheet, (code) => this.#choose(cell, code));
      if (byTouch) cell.input.enterKeyHint = "next";
      cell.input.addEventListener("focus", () => this.#arrive(cell));
      cell.input.addEventListener("input", (event) => this.#input(cell, event));
      cell.input.addEventListener("keydown", (event) => this.#key(cell, event));
      return cell;
    });
    this.title = h("div.state");
    this.element = h("div.editor.line", { role: "group", "aria-label": `The ${sheet.form.noun} being typed` }, this.title, this.cells.map((cell) => cell.element));
    [this.pad, this.advice, this.buttons] = [h("div.pad"), h("div.advice", { "aria-live": "polite" }), h("div.actions.saving")];
    this.desk = h("div.desk", {}, this.pad, this.advice, this.buttons);
  }

  /** Start on the next new row, or on a correction of `row`. */
  open(row = null, cell = null) {
    const { form, rows, ledger } = this.sheet;
    const seen = row ?? (form.once_a_day ? rows.find(({ voided }) => !voided) : null) ?? null;
    this.draft = new Draft(this.sheet, seen);
    const correcting = seen && !form.once_a_day;
    this.element.classList.toggle("correcting", Boolean(correcting));
    this.title.textContent = correcting ? "Correcting" : seen ? "Filled in" : `New ${form.noun}`;
    const setVoid = () => {
      ledger.save(form.table, seen.id, { voided: !seen.voided });
      this.#cancel();
    };
    fill(this.buttons,
      button([seen ? "Save changes" : `Save ${form.noun}`, h("kbd", {}, "Enter")], () => this.commit(), { class: "primary" }),
      button(correcting ? ["Cancel", h("kbd", {}, "Esc")] : "Clear", () => this.#cancel()),
      seen && button(seen.voided ? "Count it again" : "Void it", setVoid),
      seen?.revision > 0 && h("a.button", { href: `/seasons/${ledger.slug}/rows/${form.table}/${seen.id}/` }, "History"),
      correcting && button("Move to another day or site", () => this.dispatchEvent(new CustomEvent("move", { detail: seen }))));
    this.dispatchEvent(new CustomEvent("open", { detail: correcting ? seen : null }));
    this.#show();
    const unanswered = this.cells.find(({ column }) => this.draft.asks(column) && !(column.name in this.draft.typed));
    this.#focus(cell ?? unanswered ?? this.cells[0]);
  }

  /** Save the row and open the next, unless a cell cannot be stored. */
  commit(next = null, cell = null) {
    const wrong = this.cells.find(({ column }) => this.draft.errors[column.name]);
    if (this.draft.started && wrong) {
      this.#focus(wrong);
      wrong.input.setAttribute("aria-invalid", "true");
      fill(this.advice, notice("bad", `Not saved. ${wrong.column.label}: ${this.draft.errors[wrong.column.name]}`));
      return;
    }
    if (this.draft.started) this.draft.save();
    this.open(next, cell);
  }

  /** Go to another row. A correction is saved on the way; a half-typed new row waits as it is. */
  visit(row, cell = null) {
    if (this.draft.seen) this.commit(row, cell);
    else this.open(row, cell);
  }

  /** Other rows have changed, and with them perhaps the numbers on offer. */
  refresh() {
    this.draft.read();
    for (const cell of this.cells) if (cell.input !== document.activeElement) cell.show(this.draft);
  }

  #cancel() {
    this.draft.discard();
    this.open();
  }

  #show() {
    for (const cell of this.cells) {
      cell.show(this.draft);
      const wrong = cell !== this.#at && cell.column.name in this.draft.typed && cell.column.name in this.draft.errors;
      cell.input.setAttribute("aria-invalid", wrong);
    }
    const set = (name, text) => {
      this.draft.type(name, text);
      this.#show();
    };
    fill(this.advice, adviceOn(this.draft, this.#at?.column.name, set));
  }

  #focus(cell) {
    if (!cell) return;
    cell.element.classList.remove("unasked");
    if (cell.input === document.activeElement) cell.input.select();
    else cell.input.focus();
  }

  #arrive(cell) {
    const { column, input } = cell;
    this.#at = cell;
    this.#show();
    input.select();
    const about = [column.unit, column.about].filter(Boolean).join(". ");
    fill(this.pad, h("strong", {}, column.label), choiceButtons(column, this.sheet, (code) => this.#choose(cell, code)), h("span.hint", {}, about));
    this.pad.classList.toggle("needed", !hasButtons(column) && choicesOf(column, this.sheet).length > 0);
  }

  /** On to the next question, or to the comment when there is none. */
  #advance(from) {
    const rest = this.cells.slice(this.cells.indexOf(from) + 1);
    this.#focus(rest.find(({ column }) => this.draft.asks(column)) ?? rest.at(-1) ?? from);
  }

  #choose(cell, code) {
    const again = this.draft.text(cell.column) === code && cell.column.name in this.draft.typed;
    this.draft.type(cell.column.name, again ? "" : code); // a second tap takes a wrong one back
    this.#show();
    const next = this.cells.slice(this.cells.indexOf(cell) + 1).find(({ column }) => this.draft.asks(column));
    this.#focus(again || !next ? cell : next);
  }

  #input(cell, { data }) {
    const { column, input } = cell;
    let [text, complete] = [input.value, isComplete(column, input.value)];
    if (column.kind === "code" && data?.length === 1) {
      const choice = choicesOf(column, this.sheet).find(({ key }) => key === data.toLowerCase());
      if (!choice) {
        this.#show();
        input.select();
        const keys = choicesOf(column, this.sheet).map(({ key, label }) => `${key.toUpperCase()} for ${label}`);
        return void this.advice.prepend(notice("bad", `${column.label}: press ${keys.join(", ")}.`));
      }
      [text, complete] = [choice.code, true];
    } else if (column.kind === "code" && !data) {
      text = ""; // deleting any of a code deletes it all
    }
    this.draft.type(column.name, text);
    this.#show();
    if (complete) this.#advance(cell);
  }

  #key(cell, event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const { value, selectionStart: start, selectionEnd: end } = cell.input;
    const beside = (step) => this.#focus(this.cells[this.cells.indexOf(cell) + step]);
    const actions = {
      Enter: this.byTouch && cell !== this.cells.at(-1) ? () => this.#advance(cell) : () => event.repeat || this.commit(),
      Escape: this.draft.seen && (() => this.#cancel()),
      ArrowUp: () => this.#step(-1, cell),
      ArrowDown: () => this.#step(1, cell),
      ArrowLeft: start === 0 && (() => beside(-1)),
      ArrowRight: end === value.length && (() => beside(1)),
      Backspace: !value && (() => this.#back(cell)),
    };
    const action = skips(cell.column, event.key, value) ? () => this.#advance(cell) : actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }

  #back(from) {
    this.#focus(this.cells.slice(0, this.cells.indexOf(from)).findLast(({ column }) => this.draft.asks(column)));
  }

  #step(step, cell) {
    const { rows } = this.sheet;
    const place = this.draft.seen ? rows.findIndex(({ id }) => id === this.draft.id) : rows.length;
    if (place + step >= 0 && place + step <= rows.length) this.visit(rows[place + step] ?? null, cell);
  }
}
