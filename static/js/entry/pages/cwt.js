import { known } from "../../checks/terms.js";
import { cwtForm, speciesOf } from "../cwt.js";
import { newId } from "../device/ids.js";
import { button, counted, fill, h, labelled, notice, select } from "../dom.js";
import { dateField, placeOf } from "../place.js";
import { printButtons, ruledTable } from "../printing.js";
import { linkTo, linkToRow } from "../routes.js";
import { STATES } from "../words.js";

const TOTALS = ["Size", "Species code", "Examined", "Clipped"];
const HEADS = ["Head number", "Species code", "Length (mm)", "Clip status", "Sex"];
const BLANK_HEADS = 14;

export function cwtPage({ main, ledger, route, signal }) {
  const { date } = placeOf(ledger, route);
  const event = route.event === "2" ? "2" : "1";
  const go = (change) => location.replace(linkTo("cwt_days", { date, event, ...change }));
  const current = () => cwtForm(ledger.season, date, event);
  const mayEdit = ledger.mayEdit(ledger.form("cwt_days"));
  const clipStatuses = ledger.form("cwt_heads").columns.find(({ name }) => name === "clip_status").choices.map(({ code }) => [code, code]);
  const chosen = new Map();
  const clipStatus = ({ fish, stored }) => (stored ? stored.clip_status : (chosen.get(fish.id) ?? null));
  const crew = h("input", { value: current().day?.crew, size: 8, maxlength: 100 });
  crew.addEventListener("change", () => mayEdit && current().day && ledger.save("cwt_days", current().day.id, { crew: crew.value.trim() || null }));
  const body = h("div");

  function confirm() {
    const { day, counts, heads, surplus } = current();
    for (const row of surplus) ledger.save(row.table, row.id, { voided: true });
    for (const head of heads) ledger.save("cwt_heads", head.stored?.id ?? newId(), { ...head.cells, clip_status: clipStatus(head) });
    ledger.save("cwt_days", day?.id ?? newId(), { date, event, crew: crew.value.trim() || null, ...counts });
  }

  const species = speciesOf(ledger.season);
  const totals = ({ counts = {}, examined, clipped }) => species.length === 1 ? [[`All ${species[0].label}`, species[0].code, examined, clipped]] : [
    ["CHIN, 618 mm and over", "410", counts.chin_examined, counts.chin_clipped],
    ["JACK, under 618 mm", "411", counts.jack_examined, counts.jack_clipped],
    ["All fish", "", examined, clipped],
  ];
  const line = ({ cells }, status) => [cells.head_number, cells.species_code && `${cells.species_code} ${species.find(({ code }) => code === cells.species_code).label}`, cells.length_mm, status, cells.sex];

  function headLine(head) {
    const onchange = ({ target }) => {
      if (head.stored) ledger.save("cwt_heads", head.stored.id, { clip_status: target.value || null });
      else chosen.set(head.fish.id, target.value || null);
    };
    const status = select([["", ""], ...clipStatuses], clipStatus(head), { "aria-label": `Clip status of ${head.cells.head_number}`, onchange, disabled: !mayEdit });
    return [...line(head, status), h("a.button", { href: linkToRow(head.fish) }, known(head.fish.cinch_strap) ? "Head taken" : "Head left on")];
  }

  function draw() {
    const form = current();
    fill(
      body,
      form.state === "confirmed" && notice("good", `Confirmed. ${STATES[ledger.stateOf(form.day.id)].join(" ")}.`),
      form.state === "changed" && notice("warn", "The day's fish have changed since this was confirmed. These are the new figures: confirm them, and print again."),
      form.unsized > 0 && notice("warn", `${counted(form.unsized, "fish")} with no length is neither CHIN nor JACK, and is only among all fish.`),
      h("section.card", {}, h("h2", {}, `${form.examined} examined, ${form.clipped} clipped`), h("div.scroll", { tabindex: 0 }, ruledTable(TOTALS, totals(form)))),
      form.heads.length > 0 && h("section.card", {}, h("h2", {}, "Clipped fish"), h("div.scroll", { tabindex: 0 }, ruledTable([...HEADS, "Fish"], form.heads.map(headLine)))),
    );
  }

  function paper(blank) {
    const form = current();
    return {
      title: `Coded wire tag sampling${blank || form.state === "confirmed" ? "" : " (not confirmed)"}`,
      header: blank ? [["Date"], ["Event"], ["Crew"]] : [["Date", date], ["Event", event], ["Crew", crew.value]],
      content: [
        ruledTable(TOTALS, totals(blank ? {} : form)),
        ruledTable(HEADS, blank ? Array(BLANK_HEADS).fill(HEADS.map(() => "")) : form.heads.map((head) => line(head, clipStatus(head)))),
      ],
    };
  }

  fill(
    main,
    h("div.sheet-head", {}, h("a.button", { href: linkTo("today", { date }) }, "‹ Today"), h("h1", {}, "Coded wire tag"),
      dateField(ledger, date, (day) => go({ date: day })),
      labelled("Event", select([["1", "1, marking"], ["2", "2, spawning grounds"]], event, { onchange: ({ target }) => go({ event: target.value }) })),
      labelled("Crew", crew)),
    body,
    h("p.actions", {}, mayEdit && button("Confirm", confirm, { class: "primary" }), printButtons(ledger, paper, signal)),
  );
  for (const type of ["rows", "reset"]) ledger.addEventListener(type, draw, { signal });
  draw();
}
