// Small things in localStorage, which is written before the keystroke ends: half-typed rows,
// rows on their way to IndexedDB, and this device's preferences. Nothing here throws.
import { newId } from "./ids.js";

export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

/** Keep a value, or forget it when it is null. */
export function note(key, value) {
  try {
    if (value === null) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify(value));
  } catch {
    // A full disk shows where it matters, when the row is saved.
  }
}

export function recallAll(prefix) {
  try {
    return Object.keys(localStorage).filter((key) => key.startsWith(prefix)).map(recall).filter(Boolean);
  } catch {
    return [];
  }
}

const id = newId();

export function thisDevice() {
  const device = recall("device") ?? { id, name: `Device ${id.slice(0, 4).toUpperCase()}` };
  note("device", device);
  return device;
}
