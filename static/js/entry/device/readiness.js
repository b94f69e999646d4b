// Whether this device can be taken beyond any link. The server is told the same four answers.
import { clockError } from "./clock.js";
import { isInstalled, system } from "./system.js";

const PATIENCE_MS = 5000; // sending waits for these answers
const orFalse = (promise) => Promise.resolve(promise).then(Boolean, () => false);
const inTime = (promise) => Promise.race([orFalse(promise), new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, false))]);

async function opensOffline() {
  const registration = await navigator.serviceWorker?.getRegistration();
  return registration?.active && caches.match("/entry/", { ignoreVary: true });
}

// WebKit's word on its seven-day limit exempts only an installed app.
const keepsRows = () => (system() !== "apple" || isInstalled()) && navigator.storage?.persisted?.();

export async function readinessOf({ replica }) {
  return {
    opens_offline: await inTime(opensOffline()),
    storage_persistent: await inTime(keepsRows()),
    has_season: Boolean(replica.season) && !replica.season.partial,
    clock_right: clockError() === 0,
  };
}

/** Or the browser may clear the outbox when the disk runs low. Firefox waits for a person's answer. */
export const askToPersist = () => orFalse(navigator.storage?.persist?.());
