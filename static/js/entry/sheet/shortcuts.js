// One tap in place of several. Each is something that the crew says; none is a default.
import { riverClock } from "../calendar.js";
import { notice } from "../dom.js";
import { key } from "./number-keys.js";

const FIRST_SAMPLING = { lower_punch_given: "Y", lower_punch_present: "N", upper_punch: "N" };
const FIX = { enableHighAccuracy: true, timeout: 60_000, maximumAge: 10_000 };
const DECIMALS = 5; // about a metre

/** The shortcuts for the cell that has the cursor. */
export function shortcutsFor({ name, kind }, editor) {
  const has = (...names) => names.every((each) => editor.cellOf(each));
  if (kind === "time") return key("Now", null, () => editor.answer({ [name]: riverClock(editor.sheet.ledger.protocol.timezone).time }));
  if (["latitude", "longitude"].includes(name) && has("latitude", "longitude")) return key("Here", null, () => locate(editor));
  if (name === "lower_punch_given" && editor.asCard && has(...Object.keys(FIRST_SAMPLING))) {
    return key("Had no marks. Punched now", null, () => editor.answer(FIRST_SAMPLING));
  }
  return null;
}

function locate(editor) {
  const { draft } = editor;
  const position = () => `${draft.typed.latitude} ${draft.typed.longitude}`;
  const before = position();
  // A fix may take a minute. By then the row may be another, or the position typed.
  const ifStillWanted = (act) => (result) => editor.draft === draft && editor.element.isConnected && position() === before && act(result);
  const failed = (why) => editor.tell(notice("warn", `No position: ${why}. Type it from a GPS or a chart.`));
  if (!isSecureContext || !navigator.geolocation) return failed("a browser gives it only over HTTPS");

  function found({ coords: { latitude, longitude, accuracy } }) {
    const cells = { latitude: latitude.toFixed(DECIMALS), longitude: longitude.toFixed(DECIMALS) };
    editor.answer(cells, { moveOn: draft.at in cells });
    editor.tell(notice("good", `The position is good to about ${Math.ceil(accuracy)} m.`));
  }
  const refused = ({ code, PERMISSION_DENIED }) => failed(code === PERMISSION_DENIED ? "the browser is not allowed to use it" : "the device found none");
  editor.tell(notice("warn", "Finding the position…"));
  return navigator.geolocation.getCurrentPosition(ifStillWanted(found), ifStillWanted(refused), FIX);
}
