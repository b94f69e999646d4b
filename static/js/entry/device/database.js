// The device's disk. Its layout is a stored format: a later version must upgrade this one in place.
import { openDB } from "../../../vendor/idb/idb.js";

const VERSION = 1;
let opening = null;

function open() {
  const forget = () => (opening = null);
  opening ??= openDB("escapement", VERSION, {
    upgrade(database) {
      database.createObjectStore("seasons", { keyPath: "slug" });
      database.createObjectStore("rows", { keyPath: ["slug", "id"] });
      database.createObjectStore("flags", { keyPath: ["slug", "id"] });
      database.createObjectStore("outbox", { keyPath: ["slug", "change.change_id"] });
    },
    blocking(_, __, event) {
      event.target.close(); // a newer version of the app, in another tab, needs to upgrade it
      forget();
    },
    terminated: forget,
  });
  return opening;
}

/** Every key of one season. An array sorts after any text or number. */
export const ofSeason = (slug) => IDBKeyRange.bound([slug], [slug, []]);

/** Run `work` on the named stores, and resolve once it is on the disk. It may run twice. */
export async function transact(names, mode, work, retry = true) {
  let transaction;
  try {
    transaction = (await open()).transaction(names, mode, { durability: "strict" });
    const stores = Object.fromEntries(names.map((name) => [name, transaction.objectStore(name)]));
    const [result] = await Promise.all([(async () => work(stores))(), transaction.done]);
    return result;
  } catch (error) {
    try {
      transaction?.abort();
    } catch {
      // It had already ended.
    }
    // Browsers close a sleeping page's database without telling it. Opening it again mends that.
    opening = null;
    if (retry) return transact(names, mode, work, false);
    throw error;
  }
}
