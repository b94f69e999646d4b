import { button, h, setIfOther } from "../dom.js";
import { choicesOf } from "./keys.js";
import { takesDigits } from "./number-keys.js";

const KEYBOARDS = { code: "none", integer: "numeric", time: "numeric", tag: "numeric", card: "numeric", number: "decimal" };

export const hasButtons = ({ kind }) => ["code", "site"].includes(kind);

/** Buttons for wet hands. They take no focus, so the cursor stays where it is. */
export function choiceButtons(column, sheet, choose) {
  return choicesOf(column, sheet).map(({ code, label, key, meaning }) =>
    button([h("b", {}, meaning || (label && code.includes(label)) ? label : code), label && !meaning && !code.includes(label) && h("span", {}, label), key && h("kbd", {}, key)], () => choose(code), {
      tabindex: -1,
      "data-code": code,
      "aria-label": `${column.label}: ${label || code}`,
      onmousedown: (event) => event.preventDefault(),
    }));
}

function keyboardFor(column, byTouch) {
  if (column.letters) return false;
  if (byTouch && (takesDigits(column) || hasButtons(column))) return "none";
  const signed = column.kind === "number" && !(column.plausible?.[0] >= 0); // number pads often have no minus sign
  return !signed && KEYBOARDS[column.kind];
}

/** A heading that is cut short is spelt out where there is room. */
function wordsFor({ heading, label }) {
  return heading?.includes(".") ? [h("span.short", {}, heading), h("span.full", {}, label)] : (heading ?? label);
}

/** One cell of the editor: a text box in the grid, and a row of buttons on a small screen. */
export function editorCell(column, sheet, choose, byTouch) {
  const id = `cell-${column.name}`;
  // Always text: a number input changes when the mouse wheel turns over it.
  const input = h("input", { id, name: column.name, type: "text", "aria-label": column.label, autocomplete: "off", spellcheck: "false", inputmode: keyboardFor(column, byTouch), enterkeyhint: byTouch && "next" });
  const choices = h("div.choices", {}, hasButtons(column) && choiceButtons(column, sheet, choose));
  const element = h("div.cell", { "data-kind": column.kind, "data-buttons": hasButtons(column), "data-name": column.name, "data-entry": column.entry, "data-letters": Boolean(column.letters), "data-long": column.longest > 24 },
    h("label", { for: id }, wordsFor(column)), input, choices);

  function show(draft) {
    const text = draft.text(column);
    if (input.value !== text) input.value = text;
    input.classList.toggle("offered", !(column.name in draft.typed));
    element.classList.toggle("unasked", Boolean(column.asked_if) && !draft.asks(column) && !text);
    for (const choice of choices.children) setIfOther(choice, "aria-pressed", choice.dataset.code === text);
  }

  return { column, element, input, show };
}
