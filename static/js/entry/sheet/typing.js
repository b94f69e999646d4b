import { PIT_CODE } from "../../checks/terms.js";
import { choicesOf, isComplete, skips } from "./keys.js";

// A Tab this soon after the cursor moved on by itself is a typist's habit, not a second move.
const HABIT_MS = 800;

/** Turns keystrokes into cells and cursor moves. People type sheets as they are written, so it forgives that. */
export class Typing {
  #left = null; // the cell that the cursor has just left by itself: { cell, key, at }

  constructor(editor) {
    this.editor = editor;
  }

  input(cell, { data }) {
    // A key replaces a good code wherever the caret is, and deleting any of it deletes it all.
    const replaces = cell.column.kind === "code" && !(cell.column.name in this.editor.draft.errors);
    const text = replaces ? (data ?? "") : cell.input.value;
    // Anything but one right key stays in the cell as typed, where Enter will stop at it.
    const choice = this.#choiceFor(cell, text);
    this.editor.set(cell, choice?.code ?? text);
    this.#left = null;
    if (choice || isComplete(cell.column, text)) this.#moveOn(cell, text);
  }

  keydown(cell, event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || event.key === "Shift") return;
    const left = this.#left;
    this.#left = null;
    const action = this.#asWritten(cell, event, left) || this.#command(cell, event);
    if (!action) return;
    event.preventDefault();
    action();
  }

  #command(cell, { key, repeat }) {
    const { editor } = this;
    const { value, selectionStart: start, selectionEnd: end } = cell.input;
    const beside = (step) => () => editor.focus(editor.cells[editor.cells.indexOf(cell) + step]);
    if (skips(cell.column, key, value)) return () => editor.advance(cell);
    // A tag reader ends its code with Enter, which must not save a fish that has questions left.
    const read = cell.column.kind === "tag" && PIT_CODE.test(value) && !editor.draft.seen && editor.question(cell, 1);
    return {
      Enter: read || (editor.byTouch && cell !== editor.cells.at(-1)) ? () => editor.advance(cell) : () => repeat || editor.commit(),
      Escape: editor.draft.seen && (() => editor.cancel()),
      ArrowUp: () => editor.step(-1, cell),
      ArrowDown: () => editor.step(1, cell),
      ArrowLeft: start === 0 && beside(-1),
      ArrowRight: end === value.length && beside(1),
      Backspace: !value && (() => editor.focus(editor.question(cell, -1))),
    }[key];
  }

  /** A key that was meant for a cell other than the one with the cursor. */
  #asWritten(cell, event, left) {
    const { key, shiftKey, timeStamp } = event;
    const { editor } = this;
    const { column, input } = cell;
    const ends = (key === "Tab" && !shiftKey) || (key === " " && left?.cell.column.kind !== "code");
    if (left && ends && timeStamp - left.at < HABIT_MS) return () => {};
    if (key.length !== 1 || column.kind === "text" || this.#choiceFor(cell, key)) return null;

    // The second letter of SO, GN or NE.
    const spelt = left && choicesOf(left.cell.column, editor.sheet).find(({ code }) => code === (left.key + key).toUpperCase());
    if (spelt && !column.letters) return () => this.#fill(left.cell, spelt);

    // A new gear or wheel, in the carried cell that the cursor has just passed over.
    const passed = editor.cells.slice(editor.cells.indexOf(editor.question(cell, -1)) + 1, editor.cells.indexOf(cell));
    const carried = column.kind === "code" && !input.value && passed.find((each) => each.column.entry === "carried" && this.#choiceFor(each, key));
    if (carried) return () => editor.set(carried, this.#choiceFor(carried, key).code);

    // The answer to the question after a tag number, which has no set length.
    // Capitals up to F are left alone: they are how a reader goes on with a PIT code.
    const next = column.kind === "tag" && !column.letters && /^[\d?]+$/.test(input.value) && key !== "x" && (event.getModifierState("CapsLock") || !/[A-F]/.test(key)) && editor.question(cell, 1);
    const answer = next && this.#choiceFor(next, key);
    return answer && (() => this.#fill(next, answer));
  }

  #choiceFor({ column }, text) {
    return column.kind === "code" ? choicesOf(column, this.editor.sheet).find(({ key }) => key === text.toLowerCase()) : undefined;
  }

  #fill(cell, { code, key }) {
    this.editor.set(cell, code);
    this.#moveOn(cell, key);
  }

  #moveOn(cell, key) {
    this.editor.advance(cell);
    this.#left = { cell, key, at: performance.now() };
  }
}
