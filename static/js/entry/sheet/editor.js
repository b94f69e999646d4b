import { button, fill, h, notice, setIfOther } from "../dom.js";
import { adviceOn, receiptFor } from "./advice.js";
import { DOUBLE_TAP_MS, ignoreBounce } from "./bounce.js";
import { editorCell, hasButtons } from "./cell.js";
import { Desk } from "./desk.js";
import { Draft } from "./draft.js";
import { isComplete } from "./keys.js";
import { Typing } from "./typing.js";

const MOVE = "Move to another day or site";

/**
 * The one row that can be typed in. It holds the next new row, or an earlier one under correction.
 * `element` is its line of the grid; `desk` is the buttons and advice below. It fires "open" and "move",
 * and "saving", which a listener may cancel.
 */
export class Editor extends EventTarget {
  #at = null;
  #lastTap = {};
  #replacing = true; // whether the next number key starts the cell afresh
  #shownFor; // one new row has the same buttons as the last

  /** `byTouch`: the keys are on the screen, where Enter is the only way to leave a cell. */
  constructor(sheet, { asCard, byTouch }) {
    super();
    Object.assign(this, { sheet, asCard, byTouch });
    const typing = new Typing(this);
    this.cells = sheet.columns.map((column) => {
      const cell = editorCell(column, sheet, (code) => this.#choose(cell, code), byTouch);
      cell.input.addEventListener("focus", () => this.#at === cell || this.focus(cell));
      cell.input.addEventListener("input", (event) => [typing.input(cell, event), this.#uncover()]);
      cell.input.addEventListener("click", () => (this.#replacing = true));
      cell.input.addEventListener("keydown", (event) => [typing.keydown(cell, event), event.defaultPrevented && this.#uncover()]);
      cell.input.addEventListener("keyup", ({ key }) => key === "Tab" && this.#uncover());
      return cell;
    });
    this.title = h("div.state");
    this.element = h("div.editor.line", { role: "group", "data-table": sheet.form.table, "aria-label": `The ${sheet.form.noun} being typed` }, this.title, this.cells.map((cell) => cell.element));
    this.desk = new Desk(this);
  }

  get correcting() {
    return this.element.classList.contains("correcting");
  }

  cellOf(name) {
    return this.cells.find(({ column }) => column.name === name);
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
    if (seen || this.#shownFor !== null) fill(this.desk.buttons, this.#actions(seen, correcting));
    this.#shownFor = seen;
    this.dispatchEvent(new CustomEvent("open", { detail: correcting ? seen : null }));
    this.resume(cell);
    if (this.asCard && this.element.getBoundingClientRect().top < 0) this.element.scrollIntoView();
  }

  /** Put the cursor where the row was left, which may be in the middle of a number. */
  resume(cell = null) {
    const left = this.cells.find(({ column }) => column.name === this.draft.at);
    this.focus(cell ?? left ?? this.cells.find(({ column }) => this.draft.asks(column)) ?? this.cells[0]);
    if (cell || !left || hasButtons(left.column) || !(left.column.name in this.draft.typed)) return;
    [left.input.selectionStart, this.#replacing] = [left.input.value.length, false];
  }

  maySave() {
    return this.dispatchEvent(new Event("saving", { cancelable: true }));
  }

  /** Save the row and open the next, unless a cell cannot be stored. Says whether it did. */
  commit(next = null, cell = null) {
    const wrong = this.draft.worthSaving && this.cells.find(({ column }) => this.draft.errors[column.name]);
    if (wrong) {
      this.focus(wrong);
      wrong.input.setAttribute("aria-invalid", "true");
      this.desk.advise([notice("bad", `Not saved. ${wrong.column.label}: ${this.draft.errors[wrong.column.name]}`)]);
      this.#uncover();
      return false;
    }
    if (this.draft.worthSaving && !this.maySave()) return false;
    const { draft } = this;
    this.draft = null; // so that saving does not refresh a row that is about to be replaced
    const saved = draft.worthSaving && draft.save();
    this.open(next, cell);
    if (saved && this.asCard && !next) this.tell(receiptFor(saved, this.sheet));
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
    this.tell(notice("warn", "What you had typed is cleared. ", button("Bring it back", undo)));
  }

  tell(words) {
    this.desk.tell(words);
  }

  /** Other rows have changed, and with them perhaps the numbers on offer for an empty row. */
  refresh() {
    if (!this.draft) return;
    this.draft.read();
    for (const cell of this.cells) cell.show(this.draft);
  }

  set(cell, text) {
    this.draft.type(cell.column.name, text);
    this.#replacing = false;
    this.#show();
  }

  /** Fill cells by name, and go on to the question after the last of them. */
  answer(texts, { moveOn = true } = {}) {
    const cells = this.cells.filter(({ column }) => column.name in texts);
    for (const cell of cells) this.set(cell, texts[cell.column.name]);
    if (moveOn) this.#onFrom(cells.at(-1));
  }

  /** One of our own number keys. */
  press(sign) {
    const { column, input } = this.#at;
    const kept = this.#replacing ? "" : input.value;
    const text = sign !== "-" ? kept + sign : kept.startsWith("-") ? kept.slice(1) : `-${kept}`;
    this.answer({ [column.name]: text }, { moveOn: isComplete(column, text) });
  }

  erase() {
    const { value } = this.#at.input;
    this.set(this.#at, /\d/.test(value) ? value.slice(0, -1) : "");
  }

  skip() {
    this.#onFrom(this.#at);
  }

  /** After a tap. With no question left it stays, since the comment would bring up a keyboard. */
  #onFrom(cell) {
    this.focus(this.question(cell, 1) ?? cell);
  }

  focus(cell) {
    if (!cell) return;
    this.#arrive(cell); // first, since taking the focus lays the page out
    cell.element.classList.remove("unasked");
    cell.input.focus({ preventScroll: this.asCard });
    cell.input.setSelectionRange(0, cell.input.value.length);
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
      correcting && button(this.asCard ? "Move" : MOVE, move, { "aria-label": MOVE }),
    ];
  }

  #show() {
    const { draft } = this;
    for (const cell of this.cells) {
      const { name, kind } = cell.column;
      cell.show(draft);
      setIfOther(cell.input, "aria-invalid", name in draft.typed && name in draft.errors && (cell !== this.#at || kind === "code"));
    }
    this.desk.echo(this.#at?.input.value);
    this.desk.advise(adviceOn(draft, this.#at?.column.name, (name, text) => this.set(this.cellOf(name), text)));
  }

  /** Bring the cell in hand out from under a card's desk. Never after a tap: nothing moves under a finger. */
  #uncover() {
    if (!this.asCard || !this.#at) return;
    const [cell, desk] = [this.#at.element, this.desk.element].map((element) => element.getBoundingClientRect());
    const covered = cell.bottom + 8 - (cell.right > desk.left ? Math.min(desk.top, innerHeight) : innerHeight);
    if (cell.top < 0 || covered > 0) scrollBy(0, cell.top < 0 ? cell.top : covered);
  }

  #arrive(cell) {
    this.desk.arrive(cell, (code) => this.#choose(cell, code));
    [this.#at, this.#replacing] = [cell, true];
    this.draft.moveTo(cell.column.name);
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
