import { PIT_CODE, compare, known, releasesOf, tagKey } from "./terms.js";

const SUGGESTIONS = 5;

/** The tags that are one digit off, or that have two digits swapped. */
function nearMisses(tag) {
  const near = new Set();
  const digits = PIT_CODE.test(tag) ? "0123456789ABCDEF" : "0123456789";
  for (let i = 0; i < tag.length; i++) {
    for (const digit of digits) near.add(tagKey(tag.slice(0, i) + digit + tag.slice(i + 1)));
    for (let j = i + 1; j < tag.length; j++) {
      near.add(tagKey(tag.slice(0, i) + tag[j] + tag.slice(i + 1, j) + tag[i] + tag.slice(j + 1)));
    }
  }
  near.delete(tagKey(tag));
  return [...near];
}

/** The releases that a misread tag may really be, likeliest first. A person chooses. */
export function likelyReleases(fish, season) {
  const unlikeness = (release) => [
    ["MF", "FM"].includes(`${fish.sex}${release.sex}`),
    season.others(fish, "spawning_ground", { tag_number: release.tag_number }).length > 0,
    known(fish.length_mm) && known(release.length_mm) ? Math.abs(fish.length_mm - release.length_mm) : 100,
    release.tag_number,
  ];
  return nearMisses(fish.tag_number)
    .flatMap((tag) => releasesOf(tag, season))
    .filter((release) => release.date <= fish.date)
    .map((release) => ({ release, rank: unlikeness(release) }))
    .sort((a, b) => a.rank.reduce((order, part, i) => order || compare(part, b.rank[i]), 0))
    .slice(0, SUGGESTIONS)
    .map(({ release }) => release);
}
