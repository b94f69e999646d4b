// What the field means by a release, a series and so on. The twin of fieldforms/checks/terms.py.
export const NOT_EXAMINED = "NE";
export const FISH = ["captures", "spawning_ground"];
const TAG_SEQUENCE_REACH = 10;
const EFFORT_BY_GEAR = { "drift gillnet": ["drift_days", "drifts"], "set gillnet": ["set_net_shifts"] };

export const known = (cell) => cell !== null && cell !== undefined && cell !== NOT_EXAMINED;
export const tagKey = (cell) => (known(cell) ? String(cell).toUpperCase().replace(/[. ]/g, "").replace(/^0+/, "") || "0" : "");
export const PIT_CODE = /^(([0-9A-F?]{3}[. ]?)?[0-9A-F?]{10}|[0-9?]{3}[. ]?[0-9?]{12})$/i;
export const compare = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

export const MISREAD_TAG = ["tag_never_released", "tag_of_dead_fish"];
export const usedATag = (row) => row.table === "captures" && known(row.tag_number) && row.fate !== "recapture";
export const isRelease = (row) => usedATag(row) && (!known(row.fate) || row.fate === "marked");
export const isRecovery = (row) => known(row.tag_number) && !usedATag(row);
export const releasesOf = (tag, season) => season.find("captures", { tag_number: tag }).filter(isRelease);
export const showsAMark = (fish) => known(fish.tag_number) || [fish.upper_punch, fish.axillary_clip].includes("Y");
export const series = (fish) => (fish.table === "captures" ? { gear: fish.gear } : { site: fish.site });
export const effortTables = (fish) => (fish.table === "captures" ? (EFFORT_BY_GEAR[fish.gear] ?? []) : ["survey_days"]);

export const fold = (text) => text.toLowerCase().trim().replace(/\s+/g, " ");

/** The site that goes by this name, or did before it was renamed. */
export function siteNamed(text, { sites }) {
  return known(text) ? sites.find(({ name, spellings }) => [name, ...spellings].map(fold).includes(fold(text))) : undefined;
}

export function cameBefore(row, other) {
  const telling = ["date", "time", "fish_number"].find((name) => known(row[name]) && known(other[name]) && row[name] !== other[name]);
  return Boolean(telling) && row[telling] < other[telling];
}

export function deathsOf(tag, season) {
  const releases = releasesOf(tag, season);
  const dead = season.find("captures", { tag_number: tag }).filter((row) => ["died", "sacrificed"].includes(row.fate));
  return dead.filter((row) => !(releases.length && releases.every((release) => cameBefore(row, release))));
}

export function sizeClassOf(length, protocol) {
  return protocol.size_classes.findLast((size) => size.min_mm <= length)?.name ?? null;
}

export function* earlierFish(fish, season) {
  if (!known(fish.fish_number)) return;
  for (let distance = 1; distance <= TAG_SEQUENCE_REACH; distance++) {
    const found = season.find(fish.table, { fish_number: fish.fish_number - distance, ...series(fish) });
    if (!found.length) return;
    yield* [...found].sort((a, b) => compare(a.id, b.id));
  }
}

export function reasonToTakeHead(fish, { heads: rules }) {
  if (fish.adipose_clip !== "Y") return null;
  if (known(fish.length_mm) && fish.length_mm < rules.take_under_mm) return `under ${rules.take_under_mm} mm`;
  if (fish.table === "captures") return rules.take_if_wand_negative && fish.wand_head === "N" ? "no wand signal" : null;
  return rules.take_if_spent && ["SO", "C"].includes(fish.condition) ? "spawned out or dead" : null;
}
