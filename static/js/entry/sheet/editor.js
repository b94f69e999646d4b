import { button, fill, h, notice, setIfOther } from "../dom.js";
import { timeLimit } from "../time-limit.js";
import { adviceOn } from "./advice.js";
import { choiceButtons, editorCell, hasButtons } from "./cell.js";
import { Draft } from "./draft.js";
import { choicesOf } from "./keys.js";
import { Typing } from "./typing.js";

const DOUBLE_TAP_MS = 600; // wet fingers bounce

/** Saving shifts the page, so the second tap of a double tap would land on something else. */
function ignoreBounce(tap) {
  const swallow = (event) => {
    if (Math.hypot(event.clientX - tap.clientX, event.clientY - tap.clientY) > 20) return;
    event.preventDefault();
    event.stopPropagation();
  };
  if (tap.detail) addEventListener("click", swallow, { capture: true, signal: timeLimit(DOUBLE_TAP_MS) });
}

/**
 * The one row that can be typed in. It holds the next new row, or an earlier one under correction.
 * `element` is its line of the grid; `desk` is the buttons and advice below. It fires "open" and "move".
 */
export class Editor extends EventTarget {
  #at = null;
  #lastTap = {};
  #shownFor; // one new row has the same buttons as the last

  /** `byTouch`: the keyboard is on the screen, where Enter is the only way to leave a number. */
  constructor(sheet, { asCard, byTouch }) {
    super();
    Object.assign(this, { sheet, asCard, byTouch });
    const typing = new Typing(this);
    this.cells = sheet.columns.map((column) => {
      const cell = editorCell(column, sheet, (code) => this.#choose(cell, code));
      if (byTouch) cell.input.enterKeyHint = "next";
      cell.input.addEventListener("focus", () => this.#at === cell || this.focus(cell));
      cell.input.addEventListener("input", (event) => typing.input(cell, event));
      cell.input.addEventListener("keydown", (event) => typing.keydown(cell, event));
      return cell;
    });
    this.title = h("div.state");
    this.element = h("div.editor.line", { role: "group", "aria-label": `The ${sheet.form.noun} being typed` }, this.title, this.cells.map((cell) => cell.element));
    [this.pad, this.advice, this.buttons] = [h("div.pad"), h("div.advice", { "aria-live": "polite" }), h("div.actions.saving")];
    this.desk = h("div.desk", {}, this.advice, this.pad, this.buttons);
  }

  /** Start on the next new row, or on a correction of `row`. */
  open(row = null, cell = null) {
    const { form, rows } = this.sheet;
    const seen = row ?? (form.once_a_day ? rows.find(({ voided }) => !voided) : null) ?? null;
    const correcting = Boolean(seen) && !form.once_a_day;
    this.draft = new Draft(this.sheet, seen);
    this.element.classList.toggle("correcting", correcting);
    this.element.classList.remove("all-cells");
    this.title.textContent = correcting ? "Correcting" : seen ? "Filled in" : `New ${form.noun}`;
    if (seen || this.#shownFor !== null) fill(this.buttons, this.#actions(seen, correcting));
    this.#shownFor = seen;
    this.dispatchEvent(new CustomEvent("open", { detail: correcting ? seen : null }));
    this.resume(cell);
  }

  /** Put the cursor where the row was left, which may be in the middle of a number. */
  resume(cell = null) {
    const left = this.cells.find(({ column }) => column.name === this.draft.at);
    this.focus(cell ?? left ?? this.cells.find(({ column }) => this.draft.asks(column)) ?? this.cells[0]);
    if (!cell && left && !hasButtons(left.column) && left.column.name in this.draft.typed) left.input.selectionStart = left.input.value.length;
  }

  /** Save the row and open the next, unless a cell cannot be stored. Says whether it did. */
  commit(next = null, cell = null) {
    const wrong = this.draft.worthSaving && this.cells.find(({ column }) => this.draft.errors[column.name]);
    if (wrong) {
      this.focus(wrong);
      wrong.input.setAttribute("aria-invalid", "true");
      fill(this.advice, notice("bad", `Not saved. ${wrong.column.label}: ${this.draft.errors[wrong.column.name]}`));
      return false;
    }
    const { draft } = this;
    this.draft = null; // so that saving does not refresh a row that is about to be replaced
    if (draft.worthSaving) draft.save();
    this.open(next, cell);
    return true;
  }

  /** Go to another row. A correction that was just typed is saved on the way; anything else waits. */
  visit(row, cell = null) {
    if (this.draft.seen && this.draft.touched) this.commit(row, cell);
    else this.open(row, cell);
  }

  step(step, cell) {
    const { rows } = this.sheet;
    const place = step + (this.draft.seen ? rows.findIndex(({ id }) => id === this.draft.id) : rows.length);
    if (place >= 0 && place <= rows.length) this.visit(rows[place] ?? null, rows[place] ? cell : null);
  }

  cancel() {
    const dropped = this.draft;
    dropped.discard();
    this.open();
    if (!dropped.started) return;
    const undo = () => [dropped.keep(), this.open(dropped.seen)];
    this.advice.append(notice("warn", "What you had typed is cleared. ", button("Bring it back", undo)));
  }

  /** Other rows have changed, and with them perhaps the numbers on offer for an empty row. */
  refresh() {
    if (!this.draft) return;
    this.draft.read();
    for (const cell of this.cells) cell.show(this.draft);
  }

  set(cell, text) {
    this.draft.type(cell.column.name, text);
    this.#show();
    this.#uncover();
  }

  focus(cell) {
    if (!cell) return;
    this.#arrive(cell); // first, since taking the focus lays the page out
    cell.element.classList.remove("unasked");
    cell.input.focus();
    cell.input.select();
    this.#uncover();
  }

  /** The next (step 1) or previous (step -1) cell that the cursor stops at. */
  question(from, step) {
    const place = this.cells.indexOf(from);
    const beyond = step > 0 ? this.cells.slice(place + 1) : this.cells.slice(0, place).reverse();
    return beyond.find(({ column }) => this.draft.asks(column));
  }

  /** On to the next question, or to the comment when there is none. */
  advance(from) {
    this.focus(this.question(from, 1) ?? this.cells.at(-1));
  }

  #actions(seen, correcting) {
    const { form, ledger } = this.sheet;
    const setVoid = () => {
      ledger.save(form.table, seen.id, { voided: !seen.voided });
      this.cancel();
    };
    const move = () => this.commit() && this.dispatchEvent(new CustomEvent("move", { detail: ledger.rows.get(seen.id) }));
    const showAll = () => this.element.classList.toggle("all-cells");
    return [
      button([seen ? "Save changes" : `Save ${form.noun}`, h("kbd", {}, "Enter")], (tap) => [ignoreBounce(tap), this.commit()], { class: "primary" }),
      this.asCard && this.cells.some(({ column }) => column.asked_if) && button("More", showAll, { "aria-label": "More cells" }),
      button(correcting ? ["Cancel", h("kbd", {}, "Esc")] : "Clear", () => this.cancel()),
      seen && button(seen.voided ? "Count it again" : "Void it", setVoid),
      seen?.revision > 0 && h("a.button", { href: `/seasons/${ledger.slug}/rows/${form.table}/${seen.id}/` }, "History"),
      correcting && button("Move to another day or site", move),
    ];
  }

  #show() {
    const { draft } = this;
    for (const cell of this.cells) {
      const { name, kind } = cell.column;
      cell.show(draft);
      setIfOther(cell.input, "aria-invalid", name in draft.typed && name in draft.errors && (cell !== this.#at || kind === "code"));
    }
    const set = (name, text) => this.set(this.cells.find(({ column }) => column.name === name), text);
    fill(this.advice, adviceOn(draft, this.#at?.column.name, set));
  }

  /** On a card the desk floats over the cells, and must not hide the one being typed. */
  #uncover() {
    if (!this.asCard || !this.draft.touched || !this.#at) return;
    const covered = this.#at.element.getBoundingClientRect().bottom + 8 - this.desk.getBoundingClientRect().top;
    if (covered > 0) scrollBy(0, covered);
  }

  #arrive(cell) {
    const { column } = cell;
    const about = [column.unit, column.about].filter(Boolean).join(". ");
    fill(this.pad, h("strong", {}, column.label), choiceButtons(column, this.sheet, (code) => this.#choose(cell, code)), h("span.hint", {}, about));
    this.pad.classList.toggle("needed", !hasButtons(column) && choicesOf(column, this.sheet).length > 0);
    this.#at = cell;
    this.draft.moveTo(column.name);
    this.#show();
  }

  #choose(cell, code) {
    const tap = { cell, code, draft: this.draft, at: performance.now() };
    const last = this.#lastTap;
    if (["cell", "code", "draft"].every((name) => last[name] === tap[name]) && tap.at - last.at < DOUBLE_TAP_MS) return;
    this.#lastTap = tap;
    const again = this.draft.typed[cell.column.name] === code; // a later tap takes a wrong one back
    this.set(cell, again ? "" : code);
    this.focus((!again && this.question(cell, 1)) || cell);
  }
}
