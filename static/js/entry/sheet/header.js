// The top of a sheet. Whatever is changed here, the next keys must reach the fish and not the header.
import { dayInWords } from "../calendar.js";
import { note } from "../device/notes.js";
import { h, labelled, notice, select } from "../dom.js";
import { dateField, siteField } from "../place.js";
import { linkTo, redraw } from "../routes.js";
import { halfTyped } from "./draft.js";
import { Sheet } from "./sheet.js";

let browsing = null; // a list that is being stepped through by arrow key, which changes it at every step
let stayedAt = null; // the place of a half-typed row that could not come along

export function keepHeaderFocus(sheet) {
  document.getElementById(browsing ?? (sheet.placed ? "" : "site"))?.focus();
  browsing = null;
}

export function tellOfRowLeftBehind({ form }, editor) {
  const where = stayedAt && [stayedAt.date && dayInWords(stayedAt.date), stayedAt.site].filter(Boolean).join(", ");
  if (where) editor?.tell(notice("bad", h("strong", {}, `This is another half-typed ${form.noun}.`), ` Yours is still under ${where}, and is not saved.`));
  stayedAt = null;
}

export function headerField(sheet, column, editor) {
  const field = control(sheet, column, editor);
  field.addEventListener("keydown", (event) => {
    browsing = event.target.matches("select") && event.key.startsWith("Arrow") ? event.target.id : null;
    if (event.key !== "Enter" || event.target.matches("button")) return;
    event.preventDefault();
    editor?.resume();
  });
  field.addEventListener("pointerdown", () => (browsing = null));
  return field;
}

function control(sheet, { name, label, heading, kind, choices, longest }, editor) {
  const { ledger, form, place, header } = sheet;
  if (kind === "date") return dateField(ledger, place.date, (date) => go(sheet, { date }));
  if (kind === "site") return siteField(ledger, heading ?? label, form.stage, place.site, (site) => go(sheet, { site }));
  const oninput = ({ target }) => {
    sheet.setHeader(name, target.value.trim() || null);
    editor?.refresh();
  };
  if (!choices) {
    const onchange = () => editor && sheet.completeRows(name);
    return labelled(label, h("input", { value: header[name], size: 8, maxlength: longest, oninput, onchange }));
  }
  const options = [["", ""], ...choices.map(({ code }) => [code, code])];
  return labelled(label, select(options, header[name], { id: name, oninput, onchange: redraw })); // the gear sets the layout
}

export function go(sheet, change) {
  // A half-typed row goes along: the day or the site was wrong, not the fish.
  const there = new Sheet(sheet.ledger, sheet.form, { ...sheet.place, ...change });
  const draft = there.draftKey !== sheet.draftKey && halfTyped(sheet);
  if (draft && halfTyped(there)) stayedAt = sheet.place;
  else if (draft) {
    note(there.draftKey, { ...draft, place: there.place });
    note(sheet.draftKey, null);
  }
  location.replace(linkTo(sheet.form.table, there.place));
}
