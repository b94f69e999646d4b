import { earlierFish, isRelease, known, releasesOf, usedATag } from "./terms.js";

const serial = (fish) => (usedATag(fish) && /^\d+$/.test(fish.tag_number) ? Number(fish.tag_number) : null);

export function tag_used_twice(fish, season) {
  const count = isRelease(fish) ? releasesOf(fish.tag_number, season).length : 0;
  return count > 1 && { tag: fish.tag_number, fish: count };
}

export function tag_not_issued(fish, season) {
  const [issued, number] = [season.protocol.tags.issued, serial(fish)];
  const covers = (tags) => {
    const sameType = !(tags.type && known(fish.tag_type)) || tags.type === fish.tag_type;
    return sameType && number !== null && tags.first <= number && number <= tags.last;
  };
  return issued.length > 0 && usedATag(fish) && !issued.some(covers) && { tag: fish.tag_number };
}

export function tag_out_of_sequence(fish, season) {
  const number = serial(fish);
  if (number === null || !isRelease(fish) || season.protocol.tags.issued.some((tags) => tags.first === number)) return false;
  for (const earlier of earlierFish(fish, season)) {
    if (earlier.tag_type === fish.tag_type && serial(earlier) !== null) {
      if (serial(earlier) + 1 === number) return false;
      if (isRelease(earlier)) return { tag: fish.tag_number, previous: earlier.tag_number };
    }
  }
  return false;
}

export function tag_type_wrong(fish, season) {
  const limit = season.protocol.tags.spaghetti_from_mm;
  if (![limit, fish.tag_type, fish.length_mm].every(known)) return false;
  const [code, right] = fish.length_mm >= limit ? ["S", "spaghetti"] : ["T", "t-bar"];
  return fish.tag_type !== code && { length: fish.length_mm, right };
}

export function tag_without_punch(fish) {
  return known(fish.tag_number) && fish.upper_punch === "N" && { tag: fish.tag_number };
}

export function mark_without_tag_number(fish) {
  const marked = known(fish.tag_type) || fish.upper_punch === "Y";
  return marked && !known(fish.tag_number) && [null, "NE", "marked"].includes(fish.fate) && { fate: fish.fate };
}
