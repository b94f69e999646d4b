import { ofSeason, transact } from "./database.js";
import { idOf } from "./outbox.js";

/** The season as the server last told it: declarations, rows, flags and conflicts. */
export class Replica {
  season = null;
  rows = new Map();
  flags = new Map(); // by row, then by id

  constructor(slug) {
    this.slug = slug;
  }

  static list() {
    return transact(["seasons"], "readonly", ({ seasons }) => seasons.getAll());
  }

  async load() {
    const range = ofSeason(this.slug);
    const [season, rows, flags] = await transact(["seasons", "rows", "flags"], "readonly", (stores) =>
      Promise.all([stores.seasons.get(this.slug), stores.rows.getAll(range), stores.flags.getAll(range)]),
    );
    this.season = season ?? null;
    this.#take({ fresh: true, rows, flags });
  }

  /**
   * Store one reply of the changes route, and in the same transaction drop the outbox entries that
   * were `delivered` and add those `stranded`. Returns the ids of the rows that it touched, or
   * null if another tab had pulled meanwhile.
   */
  async absorb(reply, { delivered, stranded }) {
    const { slug } = this;
    const { edition, until, conflicts, declarations = this.season.declarations } = reply;
    const season = { slug, declarations, edition, until, conflicts, partial: reply.more, heardAt: Date.now() };
    const rows = Object.entries(reply.rows).flatMap(([table, some]) => some.map((row) => ({ ...row, table, slug })));
    const flags = reply.flags.map((flag) => ({ ...flag, slug }));
    const fresh = reply.since === 0;
    const stored = await transact(["seasons", "rows", "flags", "outbox"], "readwrite", async (stores) => {
      const onDisk = await stores.seasons.get(slug);
      if (onDisk?.until !== this.season?.until || onDisk?.edition !== this.season?.edition) return false;
      await Promise.all([
        ...(fresh ? [stores.rows.delete(ofSeason(slug)), stores.flags.delete(ofSeason(slug))] : []),
        ...rows.map((row) => stores.rows.put(row)),
        ...flags.map((flag) => (flag.state === "cleared" ? stores.flags.delete([slug, flag.id]) : stores.flags.put(flag))),
        ...delivered.map((entry) => stores.outbox.delete([slug, idOf(entry)])),
        ...stranded.map((entry) => stores.outbox.put(entry)),
        stores.seasons.put(season),
      ]);
      return true;
    });
    if (!stored) return null;
    const disputed = [...(this.season?.conflicts ?? []), ...conflicts].map((conflict) => conflict.row_id);
    this.season = season;
    this.#take({ fresh, rows, flags });
    return [...rows.map((row) => row.id), ...flags.map((flag) => flag.row), ...disputed];
  }

  /** Remember that whoever is signed in has no role here, so that no rows are shown to them. */
  async bar() {
    if (!this.season) return;
    this.season.barred = true;
    await transact(["seasons"], "readwrite", ({ seasons }) => seasons.put(this.season));
  }

  #take({ fresh, rows, flags }) {
    if (fresh) [this.rows, this.flags] = [new Map(), new Map()];
    for (const row of rows) this.rows.set(row.id, row);
    for (const flag of flags) {
      if (!this.flags.has(flag.row)) this.flags.set(flag.row, new Map());
      if (flag.state === "cleared") this.flags.get(flag.row).delete(flag.id);
      else this.flags.get(flag.row).set(flag.id, flag);
    }
  }
}
