import { FISH, known, reasonToTakeHead, series } from "./terms.js";

const TELLS_FISH_APART = ["fish_number", "scale_card", "scale_column", "time", "age"];

function cardOwner({ table, gear, site }) {
  const byGear = table === "captures" || (table === "scale_ages" && known(gear));
  if (byGear) return known(gear) ? ["captures", { gear }] : null;
  return known(site) ? ["spawning_ground", { site }] : null;
}

function sampledFish(reading, season) {
  const { scale_card, scale_column } = reading;
  const [table, owner] = cardOwner(reading) ?? [];
  return table ? season.find(table, { scale_card, scale_column, ...owner }) : [];
}

export function length_odd_for_sex({ length_mm: length, sex }, season) {
  return known(length) && length < season.protocol.plausible.smallest_female_mm && sex === "F" && { length };
}

export function length_odd_for_age(row, season) {
  const limits = season.protocol.plausible.length_by_ocean_age;
  if (!limits.length || !known(row.age) || !/[1-9]$/.test(row.age)) return false;
  const fish = row.table === "scale_ages" ? sampledFish(row, season) : [row];
  const [low, high] = limits[Math.min(row.age.at(-1), limits.length) - 1];
  const odd = fish.map((each) => each.length_mm).filter((length) => known(length) && (length < low || length > high));
  return odd.length > 0 && { length: Math.min(...odd), age: row.age };
}

export function age_odd_for_species({ age }, { protocol: { plausible } }) {
  const outside = (part, limits) => limits && /\d/.test(part) && (part < limits[0] || part > limits[1]);
  return known(age) && (outside(age[0], plausible.freshwater_age) || outside(age[2], plausible.ocean_age)) && { age };
}

export function clipped_not_wanded(fish, season) {
  return season.uses(fish, "wand_head") && fish.adipose_clip === "Y" && !known(fish.wand_head) && {};
}

export function head_due(fish, season) {
  const reason = reasonToTakeHead(fish, season.protocol);
  return reason && season.uses(fish, "cinch_strap") && !known(fish.cinch_strap) && { reason };
}

export function strap_used_twice(fish, season) {
  const { cinch_strap } = fish;
  return FISH.some((table) => season.others(fish, table, { cinch_strap }).length) && { strap: cinch_strap };
}

export function head_listed_twice(head, season) {
  const { head_number } = head;
  return season.others(head, head.table, { head_number }).length > 0 && { head: head_number };
}

export function scale_used_twice(row, season) {
  const { scale_card, scale_column } = row;
  const owner = JSON.stringify(cardOwner(row));
  const others = season.others(row, row.table, { scale_card, scale_column });
  return others.some((other) => JSON.stringify(cardOwner(other)) === owner) && { card: scale_card, place: scale_column };
}

export function fish_number_gap(fish, season) {
  const number = fish.fish_number;
  if (!known(number) || number <= 1) return false;
  return !season.find(fish.table, { fish_number: number - 1, ...series(fish) }).length && { number, missing: number - 1 };
}

export function fish_number_used_twice(fish, season) {
  const { fish_number } = fish;
  return season.others(fish, fish.table, { fish_number, ...series(fish) }).length > 0 && { number: fish_number };
}

export function entered_twice(fish, season) {
  const { date, site, length_mm } = fish;
  const own = season.forms[fish.table].columns.filter(({ unique }) => unique).map(({ name }) => name);
  const both = (other) => [...TELLS_FISH_APART, ...own].filter((name) => known(fish[name]) && known(other[name]));
  const same = (other) => ["sex", "tag_number", ...both(other)].every((name) => other[name] === fish[name]);
  // In a day's work many fish share a sex and a length, so it takes more than being alike.
  const tied = (other) => known(fish.tag_number)
    || both(other).some((name) => name !== "age" && name !== "scale_card")
    || (known(fish.sex) && known(fish.fish_number) !== known(other.fish_number));
  return season.others(fish, fish.table, { date, site, length_mm }).some((other) => same(other) && tied(other)) && { length: length_mm, date };
}
