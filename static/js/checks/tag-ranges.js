// The ranges of tags that a protocol has issued.
import { PIT_CODE, known, tagKey, usedATag } from "./terms.js";

export const lettersOf = (prefix) => tagKey(prefix || null).replace(/[/-]/g, "");

/** The ranges that were issued to one site or device. */
export const reservedRanges = ({ tags }) => tags.issued.filter(({ site, device }) => site || device);

/** A range or a fish with no stated tag type fits any. */
export const fitsType = ({ type }, fish) => !(type && known(fish.tag_type)) || type === fish.tag_type;

/** The prefix and number of a tag that was used, if it is one of a numbered series. */
export function serial(fish) {
  const parts = usedATag(fish) && !PIT_CODE.test(fish.tag_number) && /^(\D*)(\d+)$/.exec(fish.tag_number);
  return parts ? { prefix: lettersOf(parts[1]), number: Number(parts[2]) } : null;
}

/** The first of these ranges that has the tag which was used. */
export function rangeOf(fish, ranges) {
  const tag = ranges.length > 0 && serial(fish);
  return ranges.find((tags) => tag && fitsType(tags, fish) && tag.prefix === lettersOf(tags.prefix) && tags.first <= tag.number && tag.number <= tags.last);
}
