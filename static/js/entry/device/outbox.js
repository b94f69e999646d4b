import { ofSeason, transact } from "./database.js";
import { note, recallAll } from "./notes.js";

/**
 * A season's changes that the device still answers for. An entry is { slug, order, change, state }:
 *   waiting   not known to be on the server
 *   sent      on the server; it leaves when the row itself has come back
 *   held      on the server, for the leader of a locked season
 *   rejected  refused, with `errors`; it stays until someone mends it
 *   aside     refused, and then voided by its author; kept, but not sent
 *   stranded  see stranded.js; not sent until someone says so
 * A change is never altered once made, so resending it is always safe.
 */
export class Outbox {
  entries = new Map();
  /** The ids of entries that are not on the disk yet: "saving", or "unsaved" after a failure. */
  offDisk = new Map();
  #lastOrder = 0;

  constructor(slug) {
    this.slug = slug;
  }

  async load() {
    const stored = await transact(["outbox"], "readonly", ({ outbox }) => outbox.getAll(ofSeason(this.slug)));
    const inHand = [...this.offDisk.keys()].map((id) => this.entries.get(id));
    const interrupted = recallAll(`unsaved ${this.slug} `);
    this.entries = new Map([...interrupted, ...inHand, ...stored].map((entry) => [idOf(entry), entry]));
    for (const entry of interrupted) if (!this.offDisk.has(idOf(entry))) this.offDisk.set(idOf(entry), "saving");
    for (const { order } of this.entries.values()) this.#lastOrder = Math.max(this.#lastOrder, order);
  }

  inOrder(...states) {
    const entries = [...this.entries.values()].filter(({ state }) => !states.length || states.includes(state));
    return entries.sort((a, b) => a.order - b.order);
  }

  /** Take a change at once. `flush` then puts it on the disk, in place of the entries it replaces. */
  add(change, replaced = [], state = "waiting") {
    this.#lastOrder = Math.max(this.#lastOrder + 1, Date.now());
    const entry = { slug: this.slug, order: this.#lastOrder, change, state, replaces: replaced.map(idOf) };
    note(this.#noteKey(change.change_id), entry); // in case the page dies before IndexedDB commits
    for (const id of entry.replaces) this.entries.delete(id);
    this.entries.set(change.change_id, entry);
    this.offDisk.set(change.change_id, "saving");
    return entry;
  }

  /** Write what is not on the disk, and return those entries. A failure is left in `offDisk`. */
  async flush() {
    const entries = [...this.offDisk.keys()].map((id) => this.entries.get(id));
    if (!entries.length) return entries;
    try {
      await transact(["outbox"], "readwrite", ({ outbox }) => {
        const writes = entries.flatMap((e) => [outbox.put(e), ...e.replaces.map((id) => outbox.delete([this.slug, id]))]);
        outbox.transaction.commit?.(); // now, so that the disk works while the page draws
        return Promise.all(writes);
      });
      for (const entry of entries) this.#settle(entry);
    } catch {
      for (const id of entries.map(idOf)) if (this.offDisk.has(id)) this.offDisk.set(id, "unsaved");
    }
    return entries;
  }

  /** Keep the server's answers. If the disk will not take them, the changes are just sent again. */
  async mark(entries, results) {
    entries.forEach((entry, place) => {
      const { status, errors } = results[place];
      const answer = { state: ["held", "rejected"].includes(status) ? status : "sent", errors };
      Object.assign(this.entries.get(idOf(entry)) ?? entry, answer);
      Object.assign(entry, answer);
      if (entry.state !== "rejected") this.#settle(entry);
    });
    await transact(["outbox"], "readwrite", ({ outbox }) => Promise.all(entries.map((e) => outbox.put(e)))).catch(() => {});
  }

  async remove(entries) {
    await transact(["outbox"], "readwrite", ({ outbox }) => Promise.all(entries.map((e) => outbox.delete([this.slug, idOf(e)]))));
    this.forget(entries);
  }

  /** Let go of entries that are already off the disk. */
  forget(entries) {
    for (const entry of entries) {
      this.entries.delete(idOf(entry));
      this.#settle(entry);
    }
  }

  #settle(entry) {
    if (this.offDisk.delete(idOf(entry))) note(this.#noteKey(idOf(entry)), null);
  }

  #noteKey(id) {
    return `unsaved ${this.slug} ${id}`;
  }
}

export const idOf = (entry) => entry.change.change_id;
