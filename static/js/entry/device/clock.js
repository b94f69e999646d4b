// How far this device's clock was from the server's, when they last spoke.
import { note, recall } from "./notes.js";

const TOLERANCE_MS = 5 * 60_000;

/** Learn from a reply's Date header, which was stamped at some time since `askedAt`. */
export function compareClocks(response, askedAt) {
  const stamped = Date.parse(response.headers.get("Date"));
  if (Number.isNaN(stamped)) return;
  const nearest = Math.min(Math.max(stamped, askedAt), Date.now());
  note("clock", { aheadMs: nearest - stamped });
}

/** Milliseconds fast, or slow if negative. It is 0 when near enough, and null when never compared. */
export function clockError() {
  const aheadMs = recall("clock")?.aheadMs ?? null;
  return aheadMs !== null && Math.abs(aheadMs) < TOLERANCE_MS ? 0 : aheadMs;
}
