// One form's page: its header, its saved rows and its editor.
import { riverToday } from "../calendar.js";
import { note, recall } from "../device/notes.js";
import { button, counted, fill, h, notice } from "../dom.js";
import { placeOf } from "../place.js";
import { printButtons } from "../printing.js";
import { driftProgress, netProgress } from "../progress.js";
import { linkTo, redraw } from "../routes.js";
import { askAboutBlanks } from "../sheet/blank-question.js";
import { guardDate } from "../sheet/date-question.js";
import { driftTimer } from "../sheet/drift-timer.js";
import { Editor } from "../sheet/editor.js";
import { Grid, track } from "../sheet/grid.js";
import { headerField, keepHeaderFocus, tellOfRowLeftBehind } from "../sheet/header.js";
import { correctManyRows, undoNotice } from "../sheet/many-rows.js";
import { askToMove } from "../sheet/moving.js";
import { paperOf } from "../sheet/paper.js";
import { Sheet } from "../sheet/sheet.js";

// Forms that are the top and the rows of one sheet of paper.
const DAY_FORM_OF = { drifts: "drift_days", spawning_ground: "survey_days" };
const PROGRESS = { drifts: driftProgress, drift_days: driftProgress, set_net_shifts: netProgress };
const KEYS = "One key fills a code. Space skips a cell, X is not examined, Tab and ← → reach every cell, ↑ corrects a row.";

// Where the cursor was, when a new protocol or layout has the same page drawn again. A cell that
// is half typed needs no note here, as the draft keeps its place.
let left = null;

export function sheetPage({ main, ledger, route, signal }) {
  const form = ledger.form(route.page);
  const sheet = new Sheet(ledger, form, placeOf(ledger, route, form.stage));
  const touchScreen = matchMedia("(pointer: coarse)").matches;
  const asCard = form.once_a_day || form.instructions.length > 0 || (recall("buttons") ?? (touchScreen || innerWidth < 1200));
  const editor = ledger.mayEdit(form) && sheet.placed ? new Editor(sheet, { asCard, byTouch: asCard && touchScreen }) : null;
  const pick = (row, name) => editor.visit(row, editor.cellOf(name));
  const grid = new Grid(sheet, editor && pick, signal);
  const [tally, progress] = [h("span.muted"), h("div.progress")];
  const tracks = `--tracks: 6.5rem ${sheet.columns.map(track).join(" ")}`;
  const timer = editor && form.table === "drifts" && driftTimer(sheet, editor, signal);
  // On a card, whatever grows comes after the buttons.
  const parts = asCard ? [timer, editor?.element, editor?.desk.element, progress, grid.element] : [grid.element, editor?.element];
  const scroller = h("div.scroller", { style: tracks, tabindex: !editor && 0 }, parts);
  const correctMany = editor && !form.once_a_day && button("Correct many rows", () => correctManyRows(sheet, { signal, onclose: () => editor.resume() }));
  const companion = ledger.form(DAY_FORM_OF[form.table] ?? Object.keys(DAY_FORM_OF).find((table) => DAY_FORM_OF[table] === form.table));

  main.className = `sheet ${asCard ? "as-card" : "as-grid"}`;
  fill(
    main,
    h("div.sheet-head", {},
      h("div.title", {}, h("a.button", { href: linkTo("today", sheet.place) }, "‹ Today"), h("h1", {}, form.title), tally),
      sheet.headerColumns.filter(({ name }) => !form.once_a_day || name in sheet.place).map((column) => headerField(sheet, column, editor))),
    form.instructions.length > 0 && h("ol.notice.instructions", {}, form.instructions.map((text) => h("li", {}, text))),
    !sheet.placed && notice("warn", "Choose the site first."),
    editor && undoNotice(sheet),
    !asCard && [timer, progress],
    scroller,
    !asCard && editor?.desk.element,
    h("div.actions.tools", {},
      companion && h("a.button", { href: linkTo(companion.table, sheet.place) }, companion.title),
      correctMany,
      printButtons(ledger, (blank) => paperOf(sheet, companion?.once_a_day && companion, blank), signal),
      !form.once_a_day && !form.instructions.length && button(asCard ? "Show as a grid" : "Show as buttons", () => [note("buttons", !asCard), redraw()]),
      editor && h("span.hint.keys", {}, KEYS)),
  );

  function summarise() {
    const count = sheet.rows.filter(({ voided }) => !voided).length;
    tally.textContent = form.once_a_day ? "" : counted(count, form.noun);
    if (correctMany) correctMany.disabled = !count;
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
  const { href } = location;
  const { row = route.row, at } = left?.href === href ? left : {};
  editor?.open(sheet.rows.find(({ id }) => id === row), editor.cellOf(at));
  left = null;
  signal.addEventListener("abort", () => {
    const { seen, at, typed } = editor?.draft ?? {};
    left = editor && href === location.href ? { href, row: seen?.id ?? null, at: at in typed ? null : at } : null;
  });
  scrollTo(0, 0);
  keepHeaderFocus(sheet);
  tellOfRowLeftBehind(sheet, editor);
  if (editor) guardDate(sheet, editor, signal);
  if (editor) askAboutBlanks(sheet, editor, signal);
}
