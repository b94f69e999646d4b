import { TESTS, doubtsAbout } from "../../checks/index.js";
import { SeasonRows } from "../../checks/lookup.js";
import { siteNamed } from "../../checks/terms.js";
import { riverToday } from "../calendar.js";
import { newId } from "./ids.js";
import { Outbox, idOf } from "./outbox.js";
import { Replica } from "./replica.js";
import { makesNeedless, strand } from "./stranded.js";

const UNSENT_POSITION = 2 ** 52; // after every row that the server has numbered
const RETRY_DISK_MS = 3000;

/**
 * The season as the crew sees it: the server's rows with the outbox laid over them.
 * Events: "rows" (some changed; `detail` has their ids), "reset" (anything may have), "saved".
 */
export class Ledger extends EventTarget {
  rows = new Map();
  #pending = new Map(); // outbox entries by row
  #otherTabs;
  #retry;

  constructor(slug) {
    super();
    this.slug = slug;
    this.replica = new Replica(slug);
    this.outbox = new Outbox(slug);
    this.#otherTabs = new BroadcastChannel(`escapement ${slug}`);
    this.#otherTabs.onmessage = () => this.load();
  }

  get declarations() {
    return this.replica.season?.declarations;
  }

  get protocol() {
    return this.declarations.protocol;
  }

  /** The live rows, for checks and look-ups. */
  get season() {
    this.lookup.today = riverToday(this.protocol.timezone);
    return this.lookup;
  }

  async load() {
    // The outbox first: an entry that another tab clears meanwhile is then among the rows.
    await this.outbox.load();
    await this.replica.load();
    this.#rebuild();
    await this.#flush();
  }

  form(table) {
    return this.lookup.forms[table];
  }

  mayEdit(form) {
    const { role } = this.declarations;
    return role === "leader" || (role === "crew" && !form.leader_only);
  }

  blankRow(table, id = newId()) {
    return { ...Object.fromEntries(this.form(table).columns.map(({ name }) => [name, null])), table, id, voided: false };
  }

  /** Create a row, or change cells of one. `seen` is the row as its editor saw it. */
  save(table, id, cells, seen = this.rows.get(id)) {
    this.saveAll([{ table, id, cells, seen }]);
  }

  /** Save several rows, in one write to the disk. */
  saveAll(edits) {
    const changed = edits.filter((edit) => this.#toOutbox(edit));
    if (!changed.length) return;
    this.#flush();
    this.#refresh(changed.map(({ id }) => id));
  }

  #toOutbox({ table, id, cells, seen }) {
    const differing = Object.keys(cells).filter((name) => cells[name] !== (seen?.[name] ?? null));
    if (seen && !differing.length) return false;
    const pick = (from) => Object.fromEntries(differing.map((name) => [name, from[name] ?? null]));
    const change = { change_id: newId(), table, id, base_revision: seen ? seen.revision || 1 : 0, fields: pick(cells) };
    if (seen) change.seen = pick(seen);

    // The server kept nothing of a refused change, so its cells go again with the correction.
    const refused = (this.#pending.get(id) ?? []).filter(({ state }) => ["rejected", "aside"].includes(state));
    for (const { change: earlier } of [...refused].reverse()) {
      change.fields = { ...earlier.fields, ...change.fields };
      change.seen = earlier.base_revision ? { ...change.seen, ...earlier.seen } : undefined;
      change.base_revision = earlier.base_revision;
    }
    const state = refused.length && !change.base_revision && change.fields.voided ? "aside" : "waiting";
    const entry = this.outbox.add({ ...change, author: this.declarations.user, made_at: new Date().toISOString() }, refused, state);
    this.#pending.set(id, [...(this.#pending.get(id) ?? []).filter((e) => !refused.includes(e)), entry]);
    return true;
  }

  async answered(entries, results) {
    await this.outbox.mark(entries, results);
    this.#refresh(entries.map(({ change }) => change.id));
    this.#otherTabs.postMessage(null);
  }

  /** Take a reply of the changes route. `delivered` are the entries that its rows already hold. */
  async pulled(reply, delivered) {
    const wasBarred = this.replica.season?.barred;
    const arrived = new Map(Object.values(reply.rows).flat().map((row) => [row.id, row]));
    const needless = (entry) => makesNeedless(arrived.get(entry.change.id), entry);
    const stranded = reply.since === 0 ? [...this.replica.rows.values()].map(strand).filter((entry) => !needless(entry)) : [];
    delivered = [...delivered, ...this.outbox.inOrder("stranded").filter(needless)];
    const touched = await this.replica.absorb(reply, { delivered, stranded });
    if (!touched) return this.load();
    this.outbox.forget(delivered);
    for (const entry of stranded) this.outbox.entries.set(idOf(entry), entry);
    this.#groupPending();
    const ids = [...touched, ...delivered.map(({ change }) => change.id)];
    const lostRow = ids.some((id) => !this.replica.rows.has(id) && !this.#pending.has(id) && this.rows.has(id));
    if (reply.declarations || reply.since === 0 || lostRow || wasBarred) this.#rebuild();
    else if (ids.length) this.#refresh(ids);
    if (ids.length || reply.declarations) this.#otherTabs.postMessage(null);
  }

  sendAgain(stranded) {
    for (const entry of stranded) this.outbox.add({ ...entry.change, change_id: newId() }, [entry]);
    this.#flush();
    this.#rebuild();
  }

  async drop(stranded) {
    await this.outbox.remove(stranded);
    this.#refresh([]);
  }

  /** One of the keys of STATES. */
  stateOf(id) {
    const states = (this.#pending.get(id) ?? []).map((entry) => this.outbox.offDisk.get(idOf(entry)) ?? entry.state);
    const worst = ["unsaved", "saving", "rejected", "waiting", "held", "aside"].find((state) => states.includes(state));
    return worst ?? (this.conflictsOf(id).length ? "conflict" : "sent");
  }

  conflictsOf(id) {
    return this.replica.season.conflicts.filter((conflict) => conflict.row_id === id);
  }

  refusalsOf(id) {
    return (this.#pending.get(id) ?? []).flatMap(({ errors }) => Object.values(errors ?? {}).flat());
  }

  /** What the checks say now, less what the leader has accepted. */
  flagsOf(row, season = this.season) {
    const told = [...(this.replica.flags.get(row.id)?.values() ?? [])];
    const accepted = (doubt) => told.some((flag) => flag.state === "accepted" && flag.message === doubt.message);
    const beyondUs = told.filter((flag) => flag.state === "open" && !TESTS[flag.code]);
    return [...doubtsAbout(row, season).filter((doubt) => !accepted(doubt)), ...beyondUs];
  }

  async #flush() {
    clearTimeout(this.#retry);
    const entries = await this.outbox.flush();
    if (!entries.length) return;
    this.#refresh(entries.map(({ change }) => change.id));
    if ([...this.outbox.offDisk.values()].includes("unsaved")) this.#retry = setTimeout(() => this.#flush(), RETRY_DISK_MS);
    else this.#otherTabs.postMessage(null);
    this.dispatchEvent(new Event("saved"));
  }

  #groupPending() {
    this.#pending = new Map();
    for (const entry of this.outbox.inOrder().filter(({ state }) => state !== "stranded")) {
      this.#pending.set(entry.change.id, [...(this.#pending.get(entry.change.id) ?? []), entry]);
    }
  }

  #rebuild() {
    if (!this.declarations) return;
    this.lookup = new SeasonRows(this.declarations);
    this.rows = new Map();
    this.#groupPending();
    for (const id of new Set([...this.replica.rows.keys(), ...this.#pending.keys()])) this.#lay(id);
    this.dispatchEvent(new Event("reset"));
  }

  #refresh(ids) {
    if (!this.lookup) return;
    for (const id of ids) this.#lay(id);
    this.dispatchEvent(new CustomEvent("rows", { detail: ids }));
  }

  #lay(id) {
    const [stored, entries] = [this.replica.rows.get(id), this.#pending.get(id) ?? []];
    const table = stored?.table ?? entries[0]?.change.table;
    if (!this.form(table)) return;
    const position = stored?.position ?? UNSENT_POSITION + entries[0].order;
    const row = Object.assign(this.blankRow(table, id), { position }, stored, ...entries.map(({ change }) => change.fields));
    // A site may have been renamed since these changes were made.
    for (const { name, kind } of entries.length ? this.form(table).columns : []) {
      if (kind === "site") row[name] = siteNamed(row[name], this.protocol)?.name ?? row[name];
    }
    this.rows.set(id, row);
    this.lookup.put(row);
  }
}
