// A crew's first page: its forms, what is unsent, what is flagged, and how the day is going.
import { FISH, effortTables, known } from "../../checks/terms.js";
import { dayInWords } from "../calendar.js";
import { cwtForm } from "../cwt.js";
import { saveCarryFile } from "../device/carry.js";
import { note, recallAll, thisDevice } from "../device/notes.js";
import { button, counted, fill, h, labelled, notice } from "../dom.js";
import { installFirst } from "../install-first.js";
import { whyNoLink } from "../no-link.js";
import { dateField, placeOf, siteField } from "../place.js";
import { driftProgress, netProgress, seasonProgress } from "../progress.js";
import { linkTo, linkToRow } from "../routes.js";
import { isUnsaved } from "../sheet/draft.js";
import { unsentRows } from "../status.js";
import { STATES, rowInWords } from "../words.js";
import { readinessList } from "./readiness.js";
import { strandedRows } from "./stranded.js";

const MOST_LISTED = 8;

export function todayPage({ main, ledger, courier, route, signal }) {
  const place = placeOf(ledger, route);
  const go = (change) => location.replace(linkTo("today", { date: route.date, site: place.site, ...change }));
  const [work, waiting] = [h("div"), h("div.columns")];
  fill(
    main,
    h("div.sheet-head", {}, h("h1", {}, dayInWords(place.date)), dateField(ledger, place.date, (date) => go({ date })),
      siteField(ledger, "Site", null, place.site, (site) => go({ site }))),
    !ledger.protocol.sites.length && notice("warn", "This season has no sites yet. The leader adds them in the protocol."),
    installFirst({ unsent: unsentRows(ledger.outbox).size > 0 }),
    strandedRows(ledger, signal),
    work,
    waiting,
    deviceCard(ledger, readinessList(ledger, courier, signal)),
  );

  function draw() {
    fill(work, drafts(ledger), forms(ledger, place));
    fill(waiting, unsentCard(ledger, courier), flaggedCard(ledger, place));
  }
  for (const type of ["rows", "reset"]) ledger.addEventListener(type, draw, { signal });
  function drawLink() {
    fill(waiting.querySelector(".heard"), lastHeard(ledger));
    fill(waiting.querySelector(".no-link"), whyNoLink(courier));
  }
  courier.addEventListener("link", drawLink, { signal });
  draw();
}

function forms(ledger, place) {
  const { season } = ledger;
  const { events = [1, 2], gear } = ledger.protocol.sites.find(({ name }) => name === place.site) ?? {};
  const effort = effortTables({ table: "captures", gear });
  const isOurs = ({ table, stage }) => events.includes(stage) && (stage === 2 || table === "captures" || effort.includes(table));

  function tile(form) {
    const day = Object.fromEntries(form.columns.filter((c) => c.entry === "header" && c.name in place).map((c) => [c.name, place[c.name]]));
    if (!day.site || (form.stage && !events.includes(form.stage))) delete day.site; // it is not filled in here
    const rows = season.find(form.table, day);
    const state = form.once_a_day ? (rows.length ? "✓ Filled in" : "Not filled in") : counted(rows.length, form.noun);
    const sites = day.site ? [] : [...new Set(rows.map(({ site }) => site).filter(known))];
    const where = sites.length ? ` at ${sites.length > 1 ? `${sites.length} sites` : sites[0]}` : "";
    return h("a.tile", { href: linkTo(form.table, day) }, h("strong", {}, form.title), h("span", {}, state + where));
  }

  function cwtTile(event) {
    const { state, examined } = cwtForm(season, place.date, event);
    const words = { confirmed: "✓ Confirmed", changed: "⚑ The fish have changed", open: examined ? "To confirm" : "No fish examined" }[state];
    return h("a.tile", { href: linkTo("cwt_days", { date: place.date, event }) }, h("strong", {}, `Coded wire tag${events.length > 1 ? `, event\u00a0${event}` : ""}`), h("span", {}, words));
  }

  const all = ledger.declarations.forms.filter(({ table }) => !table.startsWith("cwt_"));
  const progress = [effort.includes("drifts") && driftProgress(season, place), effort.includes("set_net_shifts") && netProgress(season, place), seasonProgress(season, events)];
  return [
    h("div.tiles", {}, all.filter(isOurs).map(tile), events.filter((event) => season.uses({ table: FISH[event - 1] }, "adipose_clip")).map(String).map(cwtTile)),
    progress.flat().some(Boolean) && h("section.card.progress", { "aria-label": "Progress" }, progress),
    h("div.tiles.lesser", {}, all.filter((form) => !isOurs(form) && (!form.office || ledger.declarations.role !== "crew" || ledger.declarations.regional)).map(tile)),
  ];
}

function drafts(ledger) {
  return recallAll(`draft ${ledger.slug} `).filter((kept) => isUnsaved(kept, ledger)).map(({ table, place, seen }) => {
    const { title, noun } = ledger.form(table);
    const finish = h("a.button", { href: linkTo(table, { ...place, row: seen?.id }) }, "Finish it");
    return notice("warn", `${title} has a half-typed ${seen ? "correction" : noun}. `, finish);
  });
}

function listed(ledger, items) {
  const links = items.slice(0, MOST_LISTED).map(([row, remark]) =>
    h("a.listed", { href: linkToRow(row) }, h("strong", {}, remark), h("span", {}, rowInWords(row, ledger.form(row.table)))));
  return [links, items.length > MOST_LISTED && h("p.muted", {}, `And ${items.length - MOST_LISTED} more.`)];
}

function lastHeard(ledger) {
  const options = { timeZone: ledger.protocol.timezone, dateStyle: "medium", timeStyle: "short" };
  return `Last link to the server: ${new Date(ledger.replica.season.heardAt).toLocaleString("en-GB", options)}.`;
}

function unsentCard(ledger, courier) {
  const ids = new Set([...ledger.outbox.inOrder("rejected"), ...ledger.outbox.inOrder("waiting", "held").reverse()].map(({ change }) => change.id));
  const unsent = unsentRows(ledger.outbox).size;
  const rows = [...ids].filter((id) => ledger.rows.has(id)).map((id) => [ledger.rows.get(id), [STATES[ledger.stateOf(id)].join(" "), ...ledger.refusalsOf(id)].join(". ")]);
  return h("section.card", {},
    h("h2", {}, unsent ? `${counted(unsent, "row")} only on this device` : "Nothing is waiting to be sent"),
    h("p.muted.heard", {}, lastHeard(ledger)),
    h("p.actions", {}, button(unsent ? "Send now" : "Fetch changes", () => courier.sendNow()), unsent > 0 && button("Save a carry file", () => saveCarryFile(ledger))),
    h("div.no-link", {}, whyNoLink(courier)),
    listed(ledger, rows));
}

function flaggedCard(ledger, { date, site }) {
  const { season } = ledger;
  const disputed = ledger.replica.season.conflicts.map(({ row_id }) => row_id);
  const today = Object.keys(season.forms).flatMap((table) => season.find(table, { date })).map(({ id }) => id);
  const ids = new Set([...disputed, ...today, ...unsentRows(ledger.outbox), ...ledger.replica.flags.keys()]);
  const flagged = [...ids]
    .map((id) => ledger.rows.get(id))
    .filter((row) => row && (!site || !row.site || row.site === site))
    .map((row) => [row, disputed.includes(row.id) ? "In conflict. The leader will settle it." : ledger.flagsOf(row, season)[0]?.message])
    .filter(([, remark]) => remark)
    .sort(([a], [b]) => b.position - a.position);
  return h("section.card", {}, h("h2", {}, flagged.length ? `⚑ ${counted(flagged.length, "row")} flagged` : "Nothing is flagged"), listed(ledger, flagged));
}

function deviceCard(ledger, readiness) {
  const rename = ({ target }) => target.value.trim() && note("device", { ...thisDevice(), name: target.value.trim() });
  return h("section.card", {}, h("h2", {}, "This device"), readiness,
    h("div.sheet-head", {}, labelled("Its name, as the leader sees it", h("input", { value: thisDevice().name, maxlength: 100, onchange: rename })),
      h("a.button", { href: `/seasons/${ledger.slug}/` }, "The estimate"), h("a.button", { href: "/" }, "All projects")),
    ledger.protocol.about && h("p.hint", {}, ledger.protocol.about));
}
