import { dayInWords, isDate } from "../calendar.js";
import { doubtAbout, noteChosen } from "../date-doubt.js";
import { button, h, labelled } from "../dom.js";
import { go } from "./header.js";
import { openDialog } from "./dialog.js";

const LOOK_EVERY_MS = 5000;

/** Ask about a doubtful date between rows, and let no row be saved under it until that is answered. */
export function guardDate(sheet, editor, signal) {
  const { ledger, place, form } = sheet;
  let asked = false; // and not answered: then it is asked again only at the next save

  function ask() {
    const doubt = place.date && !editor.correcting && doubtAbout(ledger, place.date);
    if (!doubt) return false;
    asked = true;
    function choose(date) {
      if (!isDate(date)) return;
      noteChosen(ledger, date);
      asked = false;
      dialog.close();
      if (date !== place.date) go(sheet, { date });
    }
    const other = h("input", { type: "date", value: doubt.day });
    const dialog = openDialog("Which day is it?", { signal, onclose: () => editor.resume() },
      h("p", {}, `This sheet is dated ${dayInWords(place.date)}. ${doubt.why}`),
      editor.draft.worthSaving && h("p", {}, `The ${form.noun} in hand is not saved yet. Choose its day, then save it.`),
      h("p.actions", {},
        doubt.day !== place.date && button(`Go to ${dayInWords(doubt.day)}`, () => choose(doubt.day), { class: "primary" }),
        button(`Keep ${dayInWords(place.date)}`, () => choose(place.date))),
      h("div.sheet-head", {}, labelled("Another day", other), button("Use that day", () => choose(other.value))));
    return true;
  }

  function look() {
    if (!asked && !editor.draft.started && !document.querySelector("dialog")) ask();
  }

  const timer = setInterval(look, LOOK_EVERY_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  document.addEventListener("visibilitychange", look, { signal });
  editor.addEventListener("saving", (event) => ask() && event.preventDefault());
  look();
}
