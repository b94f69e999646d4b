// Each check is the twin of the one by the same name in fieldforms/checks, and is held to the
// same cases. Which forms it applies to, and its wording, come from the server.
import * as effort from "./effort.js";
import * as exclusions from "./exclusions.js";
import * as fish from "./fish.js";
import * as recoveries from "./recoveries.js";
import * as releases from "./releases.js";
import * as rows from "./rows.js";

export const TESTS = { ...effort, ...exclusions, ...fish, ...recoveries, ...releases, ...rows };

const fill = (template, context) => template.replace(/\{(\w+)\}/g, (_, name) => context[name]);

export function doubtsAbout(row, season) {
  if (row.voided) return [];
  return season.checks.flatMap(({ code, tables, column, message }) => {
    // An upgraded server may know a check that this copy of the app does not.
    const context = tables.includes(row.table) && TESTS[code]?.(row, season);
    return context ? [{ code, context, column: fill(column, context), message: fill(message, context) }] : [];
  });
}
