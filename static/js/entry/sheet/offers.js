// What the next row starts with: things that carry over or count up. Never an observation.
import { fitsType, rangeOf, reservedRanges, serial } from "../../checks/tag-ranges.js";
import { PIT_CODE, fold, isRelease, known, releasesOf, series, siteNamed } from "../../checks/terms.js";
import { thisDevice } from "../device/notes.js";

const COLUMNS_PER_CARD = 10;

/** One more in the last run of digits: Y0099 is followed by Y0100, and 12A by 13A. */
const following = (text) => text.replace(/\d{1,9}(?=\D*$)/, (digits) => String(Number(digits) + 1).padStart(digits.length, "0"));

/** The last row that `fits`: on this sheet if there is one, else earlier in the same series. */
function anchor(sheet, row, fits) {
  const run = seriesOf(row);
  const suits = (other) => !other.voided && fits(other) && Object.keys(run).every((name) => other[name] === row[name]);
  const later = (a, b) => (!a || b.date > a.date || (b.date === a.date && b.position > a.position) ? b : a);
  const earlier = () => sheet.ledger.season.find(row.table, {}).filter((other) => suits(other) && !(other.date > row.date));
  return sheet.rows.findLast(suits) ?? earlier().reduce(later, null);
}

function seriesOf(row) {
  if (row.table === "drifts") return { date: row.date, site: row.site };
  return row.table === "scale_ages" && !known(row.site) ? { gear: row.gear } : series(row);
}

function firstFree(start, step, isTaken) {
  let value = start;
  while (isTaken(value)) value = step(value);
  return value;
}

function nextNumber(sheet, row, name) {
  const last = anchor(sheet, row, (other) => known(other[name]))?.[name] ?? 0;
  const isTaken = (number) => sheet.ledger.season.find(row.table, { [name]: number, ...seriesOf(row) }).length;
  return firstFree(last + 1, (number) => number + 1, isTaken);
}

function nextScale(sheet, row) {
  const step = ({ scale_card, scale_column }) =>
    scale_column >= COLUMNS_PER_CARD ? { scale_card: typeof scale_card === "number" ? scale_card + 1 : following(scale_card), scale_column: 1 } : { scale_card, scale_column: scale_column + 1 };
  const last = anchor(sheet, row, (other) => known(other.scale_card) && known(other.scale_column));
  const isTaken = (place) => sheet.ledger.season.find(row.table, { ...place, ...seriesOf(row) }).length;
  return firstFree(step(last ?? { scale_card: 1, scale_column: 0 }), step, isTaken);
}

/** The ranges to tag from: this device's own, else its site's, else those that are anyone's. */
function rangesFor(row, protocol) {
  const here = ({ site }) => !site || siteNamed(site, protocol)?.name === row.site;
  const ours = protocol.tags.issued.filter((tags) => fitsType(tags, row) && here(tags) && (!tags.device || fold(tags.device) === fold(thisDevice().name)));
  return [ours.filter(({ device }) => device), ours.filter(({ site }) => site)].find((some) => some.length) ?? ours;
}

/** The tags that follow `last` to the end of its range, and then those of the other ranges. */
function* tagsAfter(last, ranges) {
  const current = last && rangeOf(last, ranges);
  const place = ranges.indexOf(current);
  const digits = last ? /\d*$/.exec(last.tag_number)[0].length : 0;
  if (last) for (let tag = following(last.tag_number); !current || serial({ ...last, tag_number: tag })?.number <= current.last; tag = following(tag)) yield tag;
  for (const { prefix = "", first, last: end } of [...ranges.slice(place + 1), ...ranges.slice(0, Math.max(place, 0))]) {
    for (let number = first; number <= end; number++) yield prefix + String(number).padStart(/^\D*0/.test(last?.tag_number) ? digits : 0, "0");
  }
}

function nextTag(sheet, row) {
  const { season, protocol } = sheet.ledger;
  const [ranges, reserved] = [rangesFor(row, protocol), reservedRanges(protocol).filter((tags) => fitsType(tags, row))];
  const theirs = reserved.filter((tags) => !ranges.includes(tags));
  const isOurs = (fish) => !reserved.length || (rangeOf(fish, ranges) && !rangeOf(fish, theirs));
  const last = anchor(sheet, row, (other) => isRelease(other) && other.tag_type === row.tag_type && (/\d$/.test(other.tag_number) || PIT_CODE.test(other.tag_number)) && isOurs(other));
  // PIT tags come in no order, so the next code is never guessed.
  // A protocol kept from an earlier release does not say which types they are, so any of the project's own may be.
  const pitTypes = protocol.pit_tag_types ?? protocol.tag_types ?? [];
  if (last ? PIT_CODE.test(last.tag_number) : pitTypes.includes(row.tag_type)) return null;
  for (const tag of tagsAfter(last, ranges)) {
    if (!releasesOf(tag, season).length && !rangeOf({ ...row, tag_number: tag }, theirs)) return tag;
  }
  return null;
}

/** Offers that were `made` under a site's old name, which stand since they are on the fish. */
export function offersAfterRename(made, was, site) {
  const rekeyed = (key) => key.replace(JSON.stringify({ site: was }).slice(1), () => JSON.stringify({ site }).slice(1));
  return Object.fromEntries(Object.entries(made ?? {}).map(([key, offer]) => [rekeyed(key), offer]));
}

/** Offers for the cells of a new row that have not been `typed`. Those in `made` are not made anew. */
export function offersFor(sheet, typed, made) {
  const above = sheet.rows.findLast(({ voided }) => !voided);
  const offers = { ...sheet.header };
  for (const { name, entry } of sheet.columns) if (entry === "carried") offers[name] = made[name] ??= above?.[name] ?? null;
  const row = { ...offers, ...typed, table: sheet.form.table };
  if (row.fate === "recapture" || row.lower_punch_present === "Y") return offers; // it was numbered the first time

  const once = (name, make) => (made[JSON.stringify([name, seriesOf(row)])] ??= make());
  for (const { name, entry } of sheet.columns) {
    if (entry !== "counted") continue;
    if (name === "scale_card") Object.assign(offers, once(name, () => nextScale(sheet, row)));
    else if (name !== "scale_column") offers[name] = once(name, () => nextNumber(sheet, row, name));
  }
  if ("scale_card" in typed && typed.scale_card !== offers.scale_card) offers.scale_column = known(typed.scale_card) ? 1 : null;
  if (known(row.tag_type)) offers.tag_number = once(row.tag_type, () => nextTag(sheet, row));
  return offers;
}
