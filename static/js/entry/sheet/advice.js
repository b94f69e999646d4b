// Help while the fish is still in the hand.
import { likelyReleases } from "../../checks/suggestions.js";
import { MISREAD_TAG, isRelease, known, reasonToTakeHead, releasesOf } from "../../checks/terms.js";
import { dayInWords } from "../calendar.js";
import { button, h, notice } from "../dom.js";
import { fishInWords, lineInWords } from "../words.js";
import { explainChoice } from "./blank-question.js";

const keepCursor = { onmousedown: (event) => event.preventDefault() };

export function suggestionButtons(fish, season, choose) {
  const releases = "sex" in fish ? likelyReleases(fish, season) : [];
  const label = ({ tag_number, ...release }) => [h("b", {}, tag_number), ` ${fishInWords(release)}`];
  return releases.length > 0 && [" It may be: ", releases.map((release) => button(label(release), () => choose(release.tag_number), keepCursor))];
}

function aboutTheTag(draft, season, set) {
  const { row } = draft;
  const [release] = releasesOf(row.tag_number, season).filter(({ id }) => id !== row.id);
  if (!release) return null;
  const story = `Tag ${release.tag_number} was released on ${dayInWords(release.date)} at ${release.site}: ${fishInWords({ ...release, tag_number: null })}.`;
  return isRelease(row) ? notice("warn", story, " ", button("It was caught again", () => set("fate", "recapture"), keepCursor)) : notice("good", story);
}

function aboutTheHead({ row }, season) {
  const { protocol } = season;
  if (row.adipose_clip !== "Y" || !season.uses(row, "cinch_strap")) return null;
  const reason = reasonToTakeHead(row, protocol);
  if (reason) return notice("bad", h("strong", {}, "Take the head"), ` (${reason}), and write down its cinch strap.`);
  const { take_if_wand_negative, take_if_spent } = protocol.heads;
  const deciding = row.table === "captures" ? [take_if_wand_negative && "wand_head"] : [take_if_spent && "condition"];
  const open = ["length_mm", ...deciding].filter((name) => name && season.uses(row, name) && row[name] === null && !(name === "length_mm" && row.size_class));
  const words = { length_mm: "length", wand_head: "wand result", condition: "condition" };
  if (open.length) return notice("warn", `Clipped. Whether to take the head depends on its ${open.map((name) => words[name]).join(" and ")}.`);
  return notice("good", h("strong", {}, "Leave the head on."), row.table === "captures" ? " Tag and release the fish." : "");
}

function aboutTheCount({ row }) {
  if (row.lower_punch_present !== "Y") return null;
  return notice("bad", h("strong", {}, "This fish will not be counted:"), " it was sampled before. If the lower punch is the one you just gave, answer no.");
}

function aboutTheChoices(column) {
  return column?.question && notice("", column.choices.map((choice) => h("div", {}, explainChoice(choice))), column.about);
}

/** What was just entered, since a card's saved rows and their flags are mostly out of sight. */
export function receiptFor(row, { form, ledger }) {
  const flags = ledger.flagsOf(row).map(({ message }) => ` ⚑\u00a0${message}`);
  return notice(flags.length ? "warn" : "good", h("strong", {}, `Entered ${lineInWords(row, form) || `the ${form.noun}`}.`), flags);
}

/** `at` is the column that is being typed, and so is not judged yet. `set` fills a cell. */
export function adviceOn(draft, at, set) {
  const { ledger, columns } = draft.sheet;
  const { season } = ledger;
  const { row, typed, errors } = draft;
  const place = (name) => columns.findIndex((column) => column.name === name);
  // A tag is the last thing typed, so it is judged once it is as long as the season's tags are.
  const tagIsWhole = () => String(row.tag_number).length >= (season.find("captures").findLast(isRelease)?.tag_number.length ?? 1);
  const judged = (name) => (name === at ? name === "tag_number" && known(row.tag_number) && tagIsWhole() : name in typed || draft.seen);
  const passed = ({ code, column }) => (code === "tag_lost" ? place(at) > place("tag_number") : judged(column));
  const doubts = draft.started || draft.seen ? season.supposing(row, () => ledger.flagsOf(row, season)).filter(passed) : [];
  const advice = [
    draft.seen && draft.started && !draft.touched && notice("warn", "This correction was begun earlier, and is not saved yet."),
    columns.filter(({ name, kind }) => name in errors && name in typed && (name !== at || kind === "code")).map(({ name }) => notice("bad", errors[name])),
    aboutTheCount(draft),
    known(row.tag_number) && aboutTheTag(draft, season, set),
    aboutTheHead(draft, season),
    doubts.filter(({ code }) => code !== "head_due").map(({ code, message }) =>
      notice("warn", `⚑ ${message}`, MISREAD_TAG.includes(code) && suggestionButtons(row, season, (tag) => set("tag_number", tag)))),
  ].flat().filter(Boolean);
  // A phone has room for the first only.
  const [bad, warn, good] = ["bad", "warn", "good"].map((kind) => advice.filter(({ classList }) => classList.contains(kind)));
  return [...bad, ...warn, aboutTheChoices(columns[place(at)]), ...good].filter(Boolean);
}
