// One form's page: its header, its saved rows and its editor.
import { riverToday } from "../calendar.js";
import { note, recall } from "../device/notes.js";
import { button, counted, fill, h, labelled, notice, select } from "../dom.js";
import { dateField, placeOf, siteField } from "../place.js";
import { printButtons } from "../printing.js";
import { driftProgress, netProgress } from "../progress.js";
import { linkTo } from "../routes.js";
import { Editor } from "../sheet/editor.js";
import { Grid, track } from "../sheet/grid.js";
import { askToMove } from "../sheet/moving.js";
import { paperOf } from "../sheet/paper.js";
import { Sheet } from "../sheet/sheet.js";

// Forms that are the top and the rows of one sheet of paper.
const DAY_FORM_OF = { drifts: "drift_days", spawning_ground: "survey_days" };
const PROGRESS = { drifts: driftProgress, drift_days: driftProgress, set_net_shifts: netProgress };
const KEYS = "One key fills a code. Space skips a cell, X is not examined, Tab and ← → reach every cell, ↑ corrects a row.";

const redraw = () => dispatchEvent(new Event("hashchange"));
let focusNext = null; // the header field that was in use when the page was drawn anew

export function sheetPage({ main, ledger, route, signal }) {
  const form = ledger.form(route.page);
  const sheet = new Sheet(ledger, form, placeOf(ledger, route, form.stage));
  const asCard = form.once_a_day || form.instructions.length > 0 || (recall("buttons") ?? innerWidth < 1200);
  const editor = ledger.mayEdit(form) && sheet.placed ? new Editor(sheet, { byTouch: asCard && matchMedia("(pointer: coarse)").matches }) : null;
  const pick = (row, name) => editor.visit(row, editor.cells.find(({ column }) => column.name === name));
  const grid = new Grid(sheet, editor && pick, signal);
  const [tally, progress] = [h("span.muted"), h("div.progress")];
  const tracks = `--tracks: 6.5rem ${sheet.columns.map(track).join(" ")}`;
  const scroller = h("div.scroller", { style: tracks, tabindex: !editor && 0 }, asCard ? [editor?.element, editor?.desk, grid.element] : [grid.element, editor?.element]);
  const companion = ledger.form(DAY_FORM_OF[form.table] ?? Object.keys(DAY_FORM_OF).find((table) => DAY_FORM_OF[table] === form.table));

  main.className = `sheet ${asCard ? "as-card" : "as-grid"}`;
  fill(
    main,
    h("div.sheet-head", {},
      h("div.title", {}, h("a.button", { href: linkTo("today", sheet.place) }, "‹ Today"), h("h1", {}, form.title), tally),
      sheet.headerColumns.map((column) => headerField(sheet, column, editor))),
    form.instructions.length > 0 && h("ol.notice.instructions", {}, form.instructions.map((text) => h("li", {}, text))),
    !sheet.placed && notice("warn", "Choose the site first."),
    progress,
    scroller,
    !asCard && editor?.desk,
    h("div.actions.tools", {},
      companion && h("a.button", { href: linkTo(companion.table, sheet.place) }, companion.title),
      printButtons(ledger, (blank) => paperOf(sheet, companion?.once_a_day && companion, blank), signal),
      !form.once_a_day && !form.instructions.length && button(asCard ? "Show as a grid" : "Show as buttons", () => [note("buttons", !asCard), redraw()]),
      editor && h("span.hint.keys", {}, KEYS)),
  );

  function summarise() {
    tally.textContent = form.once_a_day ? "" : counted(sheet.rows.filter(({ voided }) => !voided).length, form.noun);
    fill(progress, sheet.placed && PROGRESS[form.table]?.(ledger.season, sheet.place));
    // A page left open overnight must not look like today's.
    main.querySelector(".not-today")?.toggleAttribute("hidden", sheet.place.date === riverToday(ledger.protocol.timezone));
  }

  function update(ids) {
    if (ids) sheet.update(ids);
    else sheet.reload();
    if (ids) grid.draw(ids);
    else grid.drawAll();
    editor?.refresh();
    summarise();
  }

  ledger.addEventListener("rows", ({ detail }) => update(detail), { signal });
  ledger.addEventListener("reset", () => update(), { signal });
  editor?.addEventListener("move", ({ detail: row }) => askToMove(sheet, row, () => editor.open()));
  editor?.addEventListener("open", ({ detail: row }) => {
    const line = grid.highlight(row);
    if (asCard) return;
    requestAnimationFrame(() => (line ? line.scrollIntoView({ block: "nearest" }) : (scroller.scrollTop = scroller.scrollHeight)));
  });
  summarise();
  editor?.open(sheet.rows.find(({ id }) => id === route.row));
  scrollTo(0, 0);
  if (focusNext || !sheet.placed) document.getElementById(focusNext ?? "site")?.focus();
  focusNext = null;
}

function headerField(sheet, column, editor) {
  const { ledger, form, place, header } = sheet;
  const { name, label, heading, kind, choices, longest } = column;

  function go(change) {
    // A half-typed row goes along: the day or the site was wrong, not the fish.
    const there = new Sheet(ledger, form, { ...place, ...change });
    const draft = recall(sheet.draftKey);
    if (draft && !recall(there.draftKey)) [note(there.draftKey, { ...draft, place: there.place }), note(sheet.draftKey, null)];
    focusNext = sheet.placed && document.activeElement.matches("select, button") ? document.activeElement.id : null;
    location.replace(linkTo(form.table, there.place));
  }

  if (kind === "date") return dateField(ledger, place.date, (date) => go({ date }));
  if (kind === "site") return siteField(ledger, heading ?? label, form.stage, place.site, (site) => go({ site }));
  const keep = ({ target }) => {
    sheet.setHeader(name, target.value.trim() || null);
    editor?.refresh();
  };
  if (!choices) return labelled(label, h("input", { value: header[name], size: 8, maxlength: longest, oninput: keep }));
  const onchange = (event) => [keep(event), (focusNext = name), redraw()]; // the gear sets the layout
  return labelled(label, select([["", ""], ...choices.map(({ code }) => [code, code])], header[name], { id: name, onchange }));
}
