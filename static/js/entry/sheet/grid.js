import { MISREAD_TAG } from "../../checks/terms.js";
import { recall } from "../device/notes.js";
import { fill, h } from "../dom.js";
import { STATES } from "../words.js";
import { suggestionButtons } from "./advice.js";
import { correctionKey } from "./draft.js";

const RECHECK_AFTER_MS = 400;
// Blocks out of sight are not laid out, which keeps the 500th fish as quick as the 5th.
const LINES_PER_BLOCK = 15;

/** A column's share of the grid's width, as a CSS track. */
export function track({ kind, name, longest, choices, letters, label, heading = label }) {
  if (name === "comment") return "minmax(7rem, 3fr)";
  if (kind === "tag" && letters) return "minmax(10rem, 1fr)"; // room for a PIT code
  if (kind === "site" || longest > 24 || choices?.some(({ code }) => code.length > 5)) return "minmax(5.5rem, 1fr)";
  const forCells = { date: 7, tag: 4.75, time: 4, number: 4 }[kind] ?? (name === "length_mm" ? 4 : 3);
  const forHeading = 0.6 * Math.max(...heading.split(" ").map((word) => word.length));
  return `minmax(${Math.max(forCells, forHeading)}rem, .5fr)`;
}

/** The saved rows of a sheet, as plain text. Only the lines that change are drawn again. */
export class Grid {
  #lines = new Map();
  #picked;
  #recheck;

  constructor(sheet, onPick, signal) {
    Object.assign(this, { sheet, onPick, signal });
    const headings = sheet.columns.map(({ heading, label }) => h("div", { role: "columnheader", title: label }, heading ?? label));
    this.body = h("div.lines");
    this.element = h("div.grid", { role: "table", "aria-label": `${sheet.form.title}: saved rows` },
      h("div.line.headings", { role: "row" }, h("div", { role: "columnheader" }, "Saved"), headings), this.body);
    this.drawAll();
  }

  drawAll() {
    const { rows, ledger } = this.sheet;
    const { season } = ledger;
    const ids = new Set(rows.map(({ id }) => id));
    for (const [id, { element }] of this.#lines) if (!ids.has(id)) [element.remove(), this.#lines.delete(id)];
    rows.forEach((row, place) => this.#put(this.#draw(row, season), place));
  }

  #put(element, place) {
    const number = Math.floor(place / LINES_PER_BLOCK);
    while (this.body.children.length <= number) this.body.append(h("div.block", { role: "rowgroup" }));
    const block = this.body.children[number];
    const there = block.children[place % LINES_PER_BLOCK] ?? null;
    if (there !== element) block.insertBefore(element, there);
  }

  /** Draw these rows now, and soon afterwards any others whose flags they changed. */
  draw(ids) {
    const { ledger } = this.sheet;
    for (const row of ids.map((id) => ledger.rows.get(id))) {
      if (!row || !this.sheet.holds(row)) continue;
      const element = this.#draw(row, ledger.season);
      if (!element.parentNode) this.#put(element, this.#lines.size - 1);
    }
    clearTimeout(this.#recheck);
    this.#recheck = setTimeout(() => this.signal.aborted || this.drawAll(), RECHECK_AFTER_MS);
  }

  highlight(row) {
    const [was, element] = [this.#lines.get(this.#picked)?.element, this.#lines.get(row?.id)?.element];
    was?.classList.remove("picked");
    element?.classList.add("picked");
    this.draw([this.#picked, (this.#picked = row?.id)]);
    return element;
  }

  #draw(row, season) {
    const { ledger, columns } = this.sheet;
    if (!this.#lines.has(row.id)) {
      const element = h("div.line", { role: "row", onclick: (event) => this.#click(row.id, event) });
      this.#lines.set(row.id, { element, words: new Text() });
    }
    const line = this.#lines.get(row.id);
    const [state, flags] = [ledger.stateOf(row.id), ledger.flagsOf(row, season)];
    const label = (name) => this.sheet.form.columns.find((column) => column.name === name)?.label ?? name;
    const troubles = [
      ...(recall(correctionKey(ledger, row)) && row.id !== this.#picked ? ["A correction was begun and not saved."] : []),
      ...ledger.refusalsOf(row.id),
      ...ledger.conflictsOf(row.id).map((c) => `${label(c.column)}: ${c.offered_by} wrote ${c.offered ?? "a blank"}. Both values are kept for the leader.`),
    ];
    const texts = columns.map((column) => this.sheet.written(row, column));
    const words = row.voided ? `Void ${STATES[state][0]}` : STATES[state].join(" ");
    if (line.words.data !== words || line.element.dataset.state !== state) {
      line.words.data = words;
      Object.assign(line.element.dataset, { state, voided: row.voided });
    }
    const drawn = JSON.stringify([texts, troubles, flags.map(({ message }) => message)]);
    if (drawn === line.drawn) return line.element;
    line.drawn = drawn;

    const retag = (tag_number) => ledger.save(row.table, row.id, { tag_number });
    const remarks = [
      troubles.map((message) => h("p.trouble", {}, message)),
      flags.map(({ code, message }) => h("p", {}, `⚑ ${message}`, MISREAD_TAG.includes(code) && this.onPick && suggestionButtons(row, season, retag))),
    ].flat();
    const cell = ({ name, heading, label, choices }, text) => {
      const meaning = !"YN".includes(text) && choices?.find((choice) => choice.code === text && !text.includes(choice.label))?.label;
      // Clipping makes a cell slow to paint, so only those that may overflow get it.
      const classes = [flags.some(({ column }) => column === name) && "doubted", text.length > 4 && "long"];
      return h("div", { role: "cell", class: classes.filter(Boolean).join(" "), "data-name": name, "data-label": heading ?? label, title: meaning }, text);
    };
    return fill(line.element,
      h("div.state", { role: "cell" }, this.onPick ? h("button", { type: "button", tabindex: -1, title: "Correct this row" }, line.words, h("span.correct", {}, "Correct")) : line.words),
      columns.map((column, place) => cell(column, texts[place])),
      remarks.length > 0 && h("div.remarks", { role: "cell" }, remarks));
  }

  #click(id, { target }) {
    if (target.closest(".remarks button")) return;
    if (target.closest(".state") || !target.closest(".as-card")) this.onPick?.(this.sheet.ledger.rows.get(id), target.dataset.name);
  }
}
