// One tap starts a drift, and one ends it. The day's form gets its first start and its last end.
import { known } from "../../checks/terms.js";
import { riverClock } from "../calendar.js";
import { isToday } from "../date-doubt.js";
import { newId } from "../device/ids.js";
import { note, recall } from "../device/notes.js";
import { button, fill, h } from "../dom.js";
import { ignoreBounce } from "./bounce.js";

export function driftTimer(sheet, editor, signal) {
  const { ledger, place } = sheet;
  const now = () => riverClock(ledger.protocol.timezone).time;
  const started = () => recall(sheet.driftKey); // noted, since the crew leaves this page to enter a fish
  const control = button("", (tap) => [ignoreBounce(tap), started() ? end() : start(), draw()], { class: "primary" });
  const cancel = button("Not a drift", () => [note(sheet.driftKey, null), draw()]);
  const words = h("span.hint");

  function start() {
    if (!editor.maySave()) return;
    note(sheet.driftKey, now());
    editor.resume();
  }

  function end() {
    const since = started();
    editor.answer({ done: "Y" }, { moveOn: false });
    if (!editor.commit()) return;
    note(sheet.driftKey, null);
    if (isToday(ledger, place.date)) widenDay(since, now());
  }

  function widenDay(from, to) {
    const [day] = ledger.season.find("drift_days", place);
    const start_time = [day?.start_time, from].filter(known).sort()[0];
    const end_time = [day?.end_time, to].filter(known).sort().at(-1);
    ledger.save("drift_days", day?.id ?? newId(), { ...place, start_time, end_time });
  }

  function draw() {
    const since = started();
    fill(control, `${since ? "End" : "Start"} drift ${editor.correcting ? "" : (editor.draft?.row.drift_number ?? "")}`);
    control.classList.toggle("running", Boolean(since));
    control.disabled = editor.correcting;
    cancel.disabled = !since;
    const idle = isToday(ledger, place.date) ? "The day's times are noted for you." : "Not today's sheet: no times are noted.";
    fill(words, since ? `Started at ${since}.` : idle);
  }

  editor.addEventListener("open", draw);
  ledger.addEventListener("rows", () => queueMicrotask(draw), { signal });
  return h("div.drift-timer", {}, control, cancel, words);
}
