import { effortTables, known } from "./terms.js";

const STOP_COLUMN = { set_net_shifts: "stop_time", drift_days: "end_time" };
const CATCH = {
  drifts: ["drift gillnet", "drift_number", ["chinook"]],
  set_net_shifts: ["set gillnet", "start_time", ["large_chinook", "medium_chinook", "small_chinook"]],
};

function hours(shift) {
  const [start, stop] = [shift.start_time, shift[STOP_COLUMN[shift.table]]];
  return known(start) && known(stop) && { start, stop };
}

export function stop_before_start(shift) {
  const times = hours(shift);
  return times && times.stop < times.start && times;
}

export function shifts_overlap(shift, season) {
  const times = hours(shift);
  const overlaps = (theirs) => theirs && [times, theirs].every((a) => a.start < times.stop && a.start < theirs.stop);
  return times && season.others(shift, shift.table, { date: shift.date, site: shift.site }).map(hours).some(overlaps) && times;
}

export function catch_differs(row, season) {
  const [gear, order, ofChinook] = CATCH[row.table];
  const columns = ofChinook.map((name) => (name in row ? name : name.replace("chinook", "catch")));
  const day = { date: row.date, site: row.site };
  const rows = season.find(row.table, day);
  const place = (r) => String(r[order] || "").padStart(9, "0") + r.id;
  if (rows.some((other) => place(other) > place(row))) return false;
  const counted = rows.flatMap((r) => columns.map((name) => r[name])).filter(known).reduce((a, b) => a + b, 0);
  const fish = season.find("captures", { ...day, gear });
  const firstCaught = fish.filter(({ fate }) => fate !== "recapture");
  return ![fish.length, firstCaught.length].includes(counted) && { column: columns[0], catch: counted, fish: fish.length };
}

export function day_entered_twice(row, season) {
  const day = { date: row.date, site: row.site };
  return season.others(row, row.table, day).length > 0 && day;
}

export function fish_without_effort(fish, season) {
  const [tables, day] = [effortTables(fish), { date: fish.date, site: fish.site }];
  if (!tables.length || !season.find(tables[0], { site: fish.site }).length) return false;
  return !tables.some((table) => season.find(table, day).length) && day;
}
