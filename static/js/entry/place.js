// The day and site that a crew is working on.
import { known, siteNamed } from "../checks/terms.js";
import { addDays, isDate, riverToday, statisticalWeek } from "./calendar.js";
import { noteChosen, noteOpened } from "./date-doubt.js";
import { note, recall } from "./device/notes.js";
import { button, h, labelled, select } from "./dom.js";

/** Today on the river; out of season, the last day that has fish at the site. */
function usualDate(ledger, site) {
  const { timezone, year, starts = `${year}-01-01`, ends = `${year}-12-31` } = ledger.protocol;
  const today = riverToday(timezone);
  if (starts <= today && today <= ends) return today;
  const fish = ["captures", "spawning_ground"].flatMap((table) => ledger.season.find(table, site ? { site } : {}));
  return fish.reduce((last, { date }) => (date > last && date <= ends ? date : last), starts);
}

const sitesFor = (ledger, stage) => ledger.protocol.sites.filter(({ events }) => !stage || events.includes(stage));

/** The route's day and site, or else the usual day and the site last used on this device. */
export function placeOf(ledger, route, stage) {
  const names = sitesFor(ledger, stage).map(({ name }) => name);
  const renamed = (name) => siteNamed(name, ledger.protocol)?.name ?? name;
  const site = renamed(route.site) ?? [renamed(recall(`site ${ledger.slug}`)), names.length === 1 && names[0]].find((name) => names.includes(name));
  if (known(site)) note(`site ${ledger.slug}`, site);
  const date = isDate(route.date) ? route.date : usualDate(ledger, site);
  noteOpened(ledger, date);
  return { date, site: site ?? null };
}

export function dateField(ledger, date, onChoice) {
  const go = (day) => [noteChosen(ledger, day), onChoice(day)];
  const input = h("input", { type: "date", id: "date", value: date, required: true });
  // A date input fires "change" at every digit, so a typed date waits until the cursor leaves.
  let typing = false;
  const commit = () => isDate(input.value) && input.value !== date && input.isConnected && go(input.value);
  input.addEventListener("keydown", ({ key }) => (key === "Enter" ? commit() : (typing = true)));
  input.addEventListener("change", () => typing || commit());
  input.addEventListener("blur", commit);
  const step = (days, sign, name) => button(sign, () => go(addDays(date, days)), { "aria-label": name, id: `step${days}` });
  const today = date === riverToday(ledger.protocol.timezone);
  return h("div.field.date", {},
    h("label", { for: "date" }, "Date ", h("span.muted", {}, `week ${statisticalWeek(date)} `), h("span.badge.not-today", { hidden: today }, "not today")),
    h("div.joined", {}, step(-1, "‹", "Day before"), input, step(1, "›", "Day after")));
}

export function siteField(ledger, label, stage, site, go) {
  const names = new Set([...sitesFor(ledger, stage).map(({ name }) => name), ...(site ? [site] : [])]);
  const options = [...(site ? [] : [["", "Choose…"]]), ...[...names].map((name) => [name, name])];
  return labelled(label, select(options, site, { id: "site", onchange: ({ target }) => go(target.value) }));
}
