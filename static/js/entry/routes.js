// The part of the address after # says which form is open, and for which day and site.
import { known } from "../checks/terms.js";

export function currentRoute() {
  const [page, query] = location.hash.slice(1).split("?");
  return { page: page || "today", ...Object.fromEntries(new URLSearchParams(query)) };
}

export function linkTo(page, place = {}) {
  return `#${page}?${new URLSearchParams(Object.entries(place).filter(([, value]) => known(value)))}`;
}

export function linkToRow({ table, date, site, event, id }) {
  return table.startsWith("cwt_") ? linkTo("cwt_days", { date, event }) : linkTo(table, { date, site, row: id });
}

export const redraw = () => dispatchEvent(new Event("hashchange"));
