import { lettersOf, rangeOf, reservedRanges, serial } from "./tag-ranges.js";
import { PIT_CODE, earlierFish, isRelease, known, releasesOf, siteNamed, usedATag } from "./terms.js";

export function tag_used_twice(fish, season) {
  const count = isRelease(fish) ? releasesOf(fish.tag_number, season).length : 0;
  return count > 1 && { tag: fish.tag_number, fish: count };
}

export function tag_not_issued(fish, season) {
  const { issued } = season.protocol.tags;
  return issued.length > 0 && usedATag(fish) && !PIT_CODE.test(fish.tag_number) && !rangeOf(fish, issued) && { tag: fish.tag_number };
}

export function tag_of_another_site(fish, { protocol }) {
  const site = siteNamed(rangeOf(fish, reservedRanges(protocol))?.site, protocol)?.name;
  return site && site !== fish.site && { tag: fish.tag_number, site };
}

export function tag_out_of_sequence(fish, season) {
  const tag = serial(fish);
  if (tag === null || !isRelease(fish) || season.protocol.tags.issued.some((tags) => tags.first === tag.number && lettersOf(tags.prefix) === tag.prefix)) return false;
  const reserved = reservedRanges(season.protocol);
  for (const earlier of earlierFish(fish, season)) {
    if (rangeOf(earlier, reserved) !== rangeOf(fish, reserved)) continue;
    if (earlier.tag_type === fish.tag_type && serial(earlier)?.prefix === tag.prefix) {
      if (serial(earlier).number + 1 === tag.number) return false;
      if (isRelease(earlier)) return { tag: fish.tag_number, previous: earlier.tag_number };
    }
  }
  return false;
}

export function tag_type_wrong(fish, season) {
  const limit = season.protocol.tags.spaghetti_from_mm;
  if (![limit, fish.length_mm].every(known) || !["S", "T"].includes(fish.tag_type)) return false;
  const [code, right] = fish.length_mm >= limit ? ["S", "spaghetti"] : ["T", "t-bar"];
  return fish.tag_type !== code && { length: fish.length_mm, right };
}

export function tag_without_punch(fish) {
  return known(fish.tag_number) && fish.upper_punch === "N" && { tag: fish.tag_number };
}

export function mark_without_tag_number(fish, season) {
  if (fish.fate === "marked" && !season.uses(fish, "tag_number")) return false;
  const marked = known(fish.tag_type) || fish.upper_punch === "Y";
  return marked && !known(fish.tag_number) && [null, "NE", "marked"].includes(fish.fate) && { fate: fish.fate };
}
