// The coded wire tag form of one day and event, worked out from that day's fish.
import { known } from "../checks/terms.js";

const CHIN_FROM_MM = 618;
const [CHIN, JACK] = ["410", "411"];
const DUMMY = /^902\d{3}$/;
const FIRST_DUMMY = 902001;
const FROM_THE_FISH = ["head_number", "species_code", "length_mm", "sex"];

/** The season's species codes. Chinook have two, for adults and jacks, and any other fish has one. */
export const speciesOf = (season) => season.forms.cwt_heads.columns.find(({ name }) => name === "species_code").choices;

/** An unmeasured fish has a code only if its whole size class is on one side of the limit. */
function speciesCode({ length_mm, size_class }, { size_classes: classes }) {
  if (known(length_mm)) return length_mm >= CHIN_FROM_MM ? CHIN : JACK;
  const place = classes.findIndex(({ name }) => name === size_class);
  if (place < 0) return null;
  return classes[place].min_mm >= CHIN_FROM_MM ? CHIN : classes[place + 1]?.min_mm <= CHIN_FROM_MM ? JACK : null;
}

/** `state` is "open", "confirmed", or "changed" when the fish no longer match what was confirmed. */
export function cwtForm(season, date, event) {
  const [species, jacks] = speciesOf(season);
  const examined = season
    .find(event === "1" ? "captures" : "spawning_ground", { date })
    .filter((fish) => known(fish.adipose_clip) && fish.fate !== "recapture" && fish.lower_punch_present !== "Y")
    .sort((a, b) => a.position - b.position)
    .map((fish) => ({ ...fish, species_code: !jacks ? species.code : speciesCode(fish, season.protocol) }));
  const clipped = examined.filter((fish) => fish.adipose_clip === "Y");
  const count = (fish, code) => fish.filter(({ species_code }) => species_code === code).length;
  const counts = !jacks ? { examined: examined.length, clipped: clipped.length } : {
    chin_examined: count(examined, CHIN),
    chin_clipped: count(clipped, CHIN),
    jack_examined: count(examined, JACK),
    jack_clipped: count(clipped, JACK),
  };

  const [days, listed] = ["cwt_days", "cwt_heads"].map((table) => season.find(table, { date, event }));
  const dummies = season.find("cwt_heads").map(({ head_number }) => head_number).filter((number) => DUMMY.test(number));
  let nextDummy = Math.max(FIRST_DUMMY - 1, ...dummies) + 1;
  // A line from a spreadsheet names no fish. It is known by its strap, or else by its length and sex.
  const unclaimed = new Set(listed.filter((head) => !head.fish_id));
  const describes = (head, fish) => (known(fish.cinch_strap) ? head.head_number === fish.cinch_strap
    : DUMMY.test(head.head_number) && head.length_mm === fish.length_mm && head.sex === fish.sex);
  const heads = clipped.map((fish) => {
    const stored = listed.find((head) => head.fish_id === fish.id) ?? [...unclaimed].find((head) => describes(head, fish));
    unclaimed.delete(stored);
    // Two devices with no link between them may have taken the same dummy. Confirming again parts them.
    const keepsDummy = DUMMY.test(stored?.head_number) && !season.others(stored, "cwt_heads", { head_number: stored.head_number }).some(({ id }) => id < stored.id);
    const head_number = known(fish.cinch_strap) ? fish.cinch_strap : keepsDummy ? stored.head_number : String(nextDummy++);
    const { species_code, length_mm, sex } = fish;
    return { stored, fish, cells: { date, event, head_number, species_code, length_mm, sex, fish_id: fish.id } };
  });

  const surplus = [...days.slice(1), ...listed.filter((head) => !heads.some(({ stored }) => stored === head))];
  const sameCounts = Object.entries(counts).every(([name, value]) => days[0]?.[name] === value);
  const sameHeads = heads.every(({ stored, cells }) => FROM_THE_FISH.every((name) => stored?.[name] === cells[name]));
  const state = !days.length ? "open" : sameCounts && sameHeads && !surplus.length ? "confirmed" : "changed";
  return { state, day: days[0], counts, heads, surplus, examined: examined.length, clipped: clipped.length, unsized: count(examined, null) };
}
