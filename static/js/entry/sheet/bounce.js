import { timeLimit } from "../time-limit.js";

export const DOUBLE_TAP_MS = 600; // wet fingers bounce
const FINGER_PX = 20;

/** After a tap that changes what is under the finger, the second tap of a double tap does nothing. */
export function ignoreBounce(tap) {
  const swallow = (event) => {
    if (Math.hypot(event.clientX - tap.clientX, event.clientY - tap.clientY) > FINGER_PX) return;
    event.preventDefault();
    event.stopPropagation();
  };
  // Its mousedown would take the cursor from the cell, and a tag reader would then type into nothing.
  for (const type of tap.detail ? ["mousedown", "click"] : []) addEventListener(type, swallow, { capture: true, signal: timeLimit(DOUBLE_TAP_MS) });
}
