import { known, siteNamed } from "../../checks/terms.js";
import { note, recall } from "../device/notes.js";
import { offersAfterRename } from "./offers.js";

/** One form on one day at one site: its rows, its header, and the columns that it shows. */
export class Sheet {
  constructor(ledger, form, place) {
    this.ledger = ledger;
    this.form = form;
    this.headerColumns = form.columns.filter(({ entry }) => entry === "header");
    this.place = Object.fromEntries(Object.entries(place).filter(([name]) => this.headerColumns.some((c) => c.name === name)));
    this.reload();
    this.#followRename();

    const remembered = recall(this.#headerKey) ?? {};
    const site = ledger.protocol.sites.find(({ name }) => name === place.site);
    const last = this.rows.findLast(({ voided }) => !voided);
    const usual = (name) => (name in remembered && remembered.date === place.date ? remembered[name] : last?.[name] ?? site?.[name] ?? remembered[name] ?? null);
    this.header = { ...Object.fromEntries(this.headerColumns.map(({ name }) => [name, usual(name)])), ...this.place };
    this.columns = form.columns.filter((column) => this.#shows(column));
  }

  get #headerKey() {
    return this.#keys(this.place.site).header;
  }

  get draftKey() {
    return this.#keys(this.place.site).draft;
  }

  get driftKey() {
    return this.#keys(this.place.site).drift;
  }

  #keys(site) {
    const form = `${this.ledger.slug} ${this.form.table}`;
    return { header: `header ${form} ${site}`, draft: `draft ${form} ${this.place.date} ${site}`, drift: `drift ${form} ${this.place.date} ${site}` };
  }

  /** Take over what the device noted under the site's earlier names. */
  #followRename() {
    const { site } = this.place;
    for (const was of siteNamed(site, this.ledger.protocol)?.spellings ?? []) {
      for (const [what, key] of Object.entries(this.#keys(site))) {
        const oldKey = this.#keys(was)[what];
        const kept = recall(oldKey);
        if (!kept || recall(key)) continue;
        note(key, what === "draft" ? { ...kept, place: this.place, offered: offersAfterRename(kept.offered, was, site) } : kept);
        note(oldKey, null);
      }
    }
  }

  /** Without its day and site, a sheet can be looked at but not filled in. */
  get placed() {
    return Object.values(this.place).every(known);
  }

  setHeader(name, value) {
    this.header[name] = value;
    note(this.#headerKey, this.header);
  }

  /** As on paper, what is written at the top afterwards holds for the rows that lack it. */
  completeRows(name) {
    const lacking = this.rows.filter((row) => !row.voided && row[name] === null);
    for (const { table, id } of lacking) this.ledger.save(table, id, { [name]: this.header[name] });
  }

  holds(row) {
    return row.table === this.form.table && Object.entries(this.place).every(([name, value]) => row[name] === value);
  }

  reload() {
    this.rows = [...this.ledger.rows.values()].filter((row) => this.holds(row)).sort((a, b) => a.position - b.position);
  }

  /** Take in rows that changed, without a look at all the others. */
  update(ids) {
    const changed = new Set(ids);
    const held = [...changed].map((id) => this.ledger.rows.get(id)).filter((row) => row && this.holds(row));
    this.rows = [...this.rows.filter(({ id }) => !changed.has(id)), ...held].sort((a, b) => a.position - b.position);
  }

  /** A cell as it is written on paper, where a size class stands in for a length. */
  written(row, { name }) {
    const cell = name === "length_mm" ? (row.length_mm ?? row.size_class) : row[name];
    return String(cell ?? "");
  }

  #shows({ name, entry, gears }) {
    if (name in this.place || (name === "size_class" && this.form.columns.some((c) => c.name === "length_mm"))) return false;
    // What a layout leaves out still shows once a row has it, so that nothing stored is hidden.
    const has = (row) => (row[name] ?? null) !== null; // a row from before an upgrade lacks new columns
    if (entry === "header") return this.form.once_a_day || this.rows.some((row) => !row.voided && has(row) && row[name] !== this.header[name]);
    const inLayout = entry !== "office" && (!gears || gears.includes(this.header.gear));
    return inLayout || this.rows.some(has);
  }
}
