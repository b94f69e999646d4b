import { known, tagKey } from "./terms.js";

/** A season's live rows as checks see them, with an index for each way of looking. */
export class SeasonRows {
  #rows = new Map();
  #indexes = new Map();

  constructor(declarations, today) {
    this.protocol = declarations.protocol;
    this.checks = declarations.checks;
    this.forms = Object.fromEntries(declarations.forms.map((form) => [form.table, form]));
    this.today = today;
  }

  put(row) {
    const was = this.#rows.get(row.id);
    for (const index of this.#indexes.values()) {
      if (index.table !== row.table) continue;
      const bucket = was && index.buckets.get(index.key(was));
      bucket?.splice(bucket.indexOf(was), 1);
      if (!row.voided) file(index, row);
    }
    if (row.voided) this.#rows.delete(row.id);
    else this.#rows.set(row.id, row);
  }

  /** The rows whose cells have these values. A blank or NE equals nothing but a blank gear. */
  find(table, equal = {}) {
    if (Object.entries(equal).some(([name, cell]) => name !== "gear" && !known(cell))) return [];
    const index = this.#index(table, Object.keys(equal));
    return index.buckets.get(index.key(equal)) ?? [];
  }

  /** Whether the project asks its crews for this cell of a row. */
  uses({ table }, name) {
    return !this.forms[table].columns.find((column) => column.name === name)?.hidden;
  }

  others(row, table, equal) {
    return this.find(table, equal).filter((other) => other.id !== row.id);
  }

  /** Run `look` as if a row that is still being typed had been saved. */
  supposing(row, look) {
    const was = this.#rows.get(row.id);
    this.put(row);
    try {
      return look();
    } finally {
      this.put(was ?? { ...row, voided: true });
    }
  }

  #index(table, names) {
    const name = [table, ...names].join();
    if (!this.#indexes.has(name)) {
      const tags = (this.forms[table]?.columns ?? []).filter((c) => c.kind === "tag").map((c) => c.name);
      const key = (cells) => names.map((n) => (tags.includes(n) ? tagKey(cells[n]) : cells[n])).join("\0");
      const index = { table, key, buckets: new Map() };
      for (const row of this.#rows.values()) if (row.table === table) file(index, row);
      this.#indexes.set(name, index);
    }
    return this.#indexes.get(name);
  }
}

function file({ buckets, key }, row) {
  const place = key(row);
  if (!buckets.has(place)) buckets.set(place, []);
  buckets.get(place).push(row);
}
