// Our own keys, so that the system's keyboard need not cover the form.
import { button, h } from "../dom.js";

const KINDS = ["integer", "number", "time", "tag", "card"];
const SIGNS = { number: [[".", "Point"], ["-", "Minus"]], tag: [["?", "A digit that cannot be read"]] };

/** An area is text, but crews mostly number them. */
export const takesDigits = ({ kind, name }) => KINDS.includes(kind) || name === "area";

/** A button that leaves the cursor in its cell. */
export const key = (label, name, press) => button(label, press, { tabindex: -1, "aria-label": name, onmousedown: (event) => event.preventDefault() });

/** The keys that every numeric cell has. They are always there, and always in the same place. */
export function numberKeys(editor) {
  return h("fieldset.number-keys", { "aria-label": "Number keys" },
    [..."1234567890"].map((digit) => key(digit, null, () => editor.press(digit))),
    key("⌫", "Delete", () => editor.erase()),
    key("Next", null, () => editor.skip()));
}

/** The keys that only this kind of cell needs. */
export function signKeys({ column, input }, editor) {
  function showLetters() {
    input.inputMode = "text";
    input.blur(); // a keyboard changes only as a cell takes the cursor
    input.focus();
    input.addEventListener("blur", () => (input.inputMode = "none"), { once: true });
  }
  const mayHaveLetters = ["tag", "card", "text"].includes(column.kind) && input.inputMode === "none";
  return [
    (SIGNS[column.kind] ?? []).map(([sign, name]) => key(sign, name, () => editor.press(sign))),
    mayHaveLetters && key("ABC", "ABC keyboard", showLetters),
  ];
}
