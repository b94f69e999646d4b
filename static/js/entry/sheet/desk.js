import { fill, h } from "../dom.js";
import { ignoreBounce } from "./bounce.js";
import { choiceButtons, hasButtons } from "./cell.js";
import { key, numberKeys, signKeys, takesDigits } from "./number-keys.js";
import { shortcutsFor } from "./shortcuts.js";

/** What lies beside the cells: advice, the keys for the cell in hand, and Save. Each keeps its size. */
export class Desk {
  #advice = h("div.advice", { "aria-live": "polite" });
  #unfold = key("", "Show all the advice", () => this.#slot.classList.toggle("unfolded"));
  #slot = h("div.advice-slot", {}, this.#advice, this.#unfold);
  #pad = h("div.pad");
  #typed = h("b.typed");
  #keys;
  buttons = h("div.actions.saving");

  constructor(editor) {
    this.editor = editor;
    this.#keys = editor.byTouch && editor.sheet.columns.some(takesDigits) && numberKeys(editor);
    this.#unfold.hidden = true;
    this.element = h("div.desk", {}, this.#slot, this.#pad, this.#keys, this.buttons);
    // A button of the pad or the advice may have given way to another by the time a finger bounces.
    for (const part of [this.#pad, this.#advice]) {
      part.addEventListener("click", (tap) => !part.contains(tap.target) && matchMedia("(pointer: coarse)").matches && ignoreBounce(tap));
    }
  }

  advise(notices) {
    if (!notices.length && !this.#advice.firstChild) return;
    fill(this.#advice, notices);
    this.#slot.classList.remove("unfolded");
    this.#measure();
  }

  /** Put a notice before the rest, until the next answer. */
  tell(notice) {
    this.#advice.prepend(notice);
    this.#measure();
  }

  #measure() {
    requestAnimationFrame(() => (this.#unfold.hidden = this.#advice.scrollHeight <= this.#slot.clientHeight + 2));
  }

  arrive(cell, choose) {
    const { editor } = this;
    const { column } = cell;
    const digits = Boolean(this.#keys) && takesDigits(column);
    // A card has a code's buttons in its cell, where a phone has no room for their names.
    const inCell = editor.asCard && hasButtons(column);
    const names = inCell && column.choices?.filter(({ code, label }) => !code.includes(label) && !"YN".includes(code)).map(({ code, label }) => `${code} ${label}`);
    const about = column.question ?? (names?.length ? names.join(" · ") : [column.unit, column.about].filter(Boolean).join(". "));
    const buttons = [shortcutsFor(column, editor), digits && signKeys(cell, editor), !inCell && choiceButtons(column, editor.sheet, choose)];
    fill(this.#pad, h("div.asking", {}, h("strong", {}, column.label), " ", digits && this.#typed, " ", h("span.hint", {}, about)), buttons);
    if (this.#keys) for (const each of [...this.#keys.children].slice(0, -1)) each.disabled = !digits;
  }

  /** The cell itself may be out of sight on a small screen. */
  echo(text) {
    if (this.#keys) this.#typed.textContent = text;
  }
}
