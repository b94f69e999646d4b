import { FISH, cameBefore, compare, deathsOf, isRecovery, known, releasesOf, showsAMark, sizeClassOf } from "./terms.js";

function bothKnown(fish, name, season) {
  const releases = isRecovery(fish) ? releasesOf(fish.tag_number, season) : [];
  const observed = releases.length === 1 && known(fish[name]) && known(releases[0][name]);
  return observed && { tag: fish.tag_number, then: releases[0][name], now: fish[name] };
}

export function tag_never_released(fish, season) {
  return isRecovery(fish) && !releasesOf(fish.tag_number, season).length && !tag_of_dead_fish(fish, season) && { tag: fish.tag_number };
}

export function tag_of_dead_fish(fish, season) {
  const [death] = (isRecovery(fish) && FISH.includes(fish.table) ? deathsOf(fish.tag_number, season) : [])
    .filter((row) => fish.table !== "captures" || cameBefore(row, fish))
    .sort((a, b) => compare(a.date + a.fate, b.date + b.fate));
  return death && { tag: fish.tag_number, fate: death.fate === "died" ? "died" : "was sacrificed", died: death.date };
}

export function tag_released_later(fish, season) {
  const [released] = releasesOf(fish.tag_number, season).map((row) => row.date).sort();
  return isRecovery(fish) && released > fish.date && { tag: fish.tag_number, released, date: fish.date };
}

export function tag_recovered_before(fish, season) {
  const [recovered] = season
    .others(fish, "spawning_ground", { tag_number: fish.tag_number })
    .filter((other) => other.date <= fish.date && other.lower_punch_present !== "Y")
    .map((other) => other.date)
    .sort();
  const expected = fish.lower_punch_present === "Y" || fish.tag_number?.includes("?");
  return !expected && recovered && { tag: fish.tag_number, recovered };
}

export function lower_punch_twice(fish) {
  return fish.lower_punch_given === "Y" && fish.lower_punch_present === "Y" && {};
}

export function first_recovery_punched(fish, season) {
  if (fish.lower_punch_present !== "Y" || !known(fish.tag_number) || fish.tag_number.includes("?")) return false;
  const isEarlier = (other) => other.date < fish.date || (other.date === fish.date && other.lower_punch_present !== "Y");
  return !season.others(fish, "spawning_ground", { tag_number: fish.tag_number }).some(isEarlier) && { tag: fish.tag_number };
}

export function sex_differs(fish, season) {
  const sexes = bothKnown(fish, "sex", season);
  return sexes && ["MF", "FM"].includes(sexes.then + sexes.now) && sexes;
}

export function length_differs(fish, season) {
  const lengths = bothKnown(fish, "length_mm", season);
  return lengths && Math.abs(lengths.then - lengths.now) > season.protocol.plausible.length_change_mm && lengths;
}

export function size_class_differs(fish, season) {
  const lengths = bothKnown(fish, "length_mm", season);
  return lengths && sizeClassOf(lengths.then, season.protocol) !== sizeClassOf(lengths.now, season.protocol) && lengths;
}

export function tag_lost(fish, season) {
  const question = season.uses(fish, "axillary_clip") ? "Is the axillary clipped?" : "Look again for the tag.";
  const advice = known(fish.axillary_clip) ? `Axillary clip: ${fish.axillary_clip}.` : question;
  return season.uses(fish, "tag_number") && fish.upper_punch === "Y" && !known(fish.tag_number) && { advice };
}

export function marks_not_checked(fish) {
  const blank = fish.marked === null && fish.upper_punch === null;
  const examined = showsAMark(fish) || fish.axillary_clip === "N";
  return blank && !examined && fish.lower_punch_present !== "Y" && {};
}

export function unmarked_with_a_mark(fish) {
  return fish.marked === "N" && showsAMark(fish) && { tag: fish.tag_number };
}
