// How far a crew has come towards the day's goal, and the season's.
import { isRelease, known, sizeClassOf } from "../checks/terms.js";
import { minutesOf } from "./calendar.js";
import { grouped, h } from "./dom.js";

function meter(done, goal, words) {
  return h("label.meter", {}, h("span", {}, `${grouped(done)} of ${grouped(goal)} ${words}${done >= goal ? " ✓" : ""}`), h("progress", { max: goal || 1, value: Math.min(done, goal) }));
}

const tenths = (hours) => Math.round(hours * 10) / 10;

/** The goal is so many drifts or so many hours, whichever takes longer, spread evenly over the areas. */
export function driftProgress(season, place) {
  const { drifts_per_day, hours_per_day } = season.protocol.objectives;
  const drifts = season.find("drifts", place).filter(({ done }) => done === "Y");
  const [{ start_time, end_time } = {}] = season.find("drift_days", place);
  const timed = known(start_time) && known(end_time) && start_time <= end_time;
  const hours = timed ? (minutesOf(end_time) - minutesOf(start_time)) / 60 : 0;

  const areas = new Map(season.find("drifts", { site: place.site }).filter(({ area }) => known(area)).map(({ area }) => [area, 0]));
  for (const { area } of drifts) if (areas.has(area)) areas.set(area, areas.get(area) + 1);
  const counts = [...areas].sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
  const behind = counts.filter(([, count]) => Math.max(...areas.values()) - count > 1).map(([area]) => area);
  return [
    meter(drifts.length, drifts_per_day, "drifts"),
    meter(Math.floor(hours * 10) / 10, hours_per_day, "hours"),
    counts.length > 0 && h("p.areas", {}, `Drifts: ${counts.map(([area, count]) => `${count}\u00a0in\u00a0area\u00a0${area}`).join(", ")}. `,
      h("strong", {}, behind.length ? `Behind: area ${behind.join(", area ")}.` : "Evenly spread.")),
  ];
}

export function netProgress(season, place) {
  const hours = season.find("set_net_shifts", place).map(({ net_hours }) => net_hours).filter(known);
  return meter(tenths(hours.reduce((a, b) => a + b, 0)), season.protocol.objectives.hours_per_day, "net hours");
}

/** The season's objectives are for the size class of the goal, as on the leader's pages. */
export function seasonProgress(season, events) {
  const { objectives: { marks, inspected }, size_classes, goal_class } = season.protocol;
  const goal = goal_class ?? size_classes.at(-1).name;
  const inClass = ({ length_mm, size_class }) => (known(length_mm) ? sizeClassOf(length_mm, season.protocol) : size_class) === goal;
  const counts = (fish) => size_classes.length === 1 || inClass(fish);
  const these = size_classes.length === 1 ? "fish" : `${goal} fish`;
  const firstSeen = (fish) => fish.lower_punch_present !== "Y";
  return [
    events.includes(1) && marks > 0 && meter(season.find("captures").filter(isRelease).filter(counts).length, marks, `${these} tagged this season`),
    events.includes(2) && inspected > 0 && meter(season.find("spawning_ground").filter(firstSeen).filter(counts).length, inspected, `${these} sampled this season`),
  ];
}
