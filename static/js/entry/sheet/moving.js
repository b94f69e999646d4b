import { BadCell, parseCell } from "../cells.js";
import { button, h, labelled, select } from "../dom.js";

/** Ask for a row's header cells again: it was saved under the wrong day, site or gear. */
export function askToMove(sheet, row, done) {
  const { ledger, headerColumns } = sheet;
  const problem = h("p", { role: "alert" });
  const controls = headerColumns.map(({ name, kind, choices }) => {
    const codes = kind === "site" ? ledger.protocol.sites.map((site) => site.name) : choices && ["", ...choices.map(({ code }) => code)];
    return codes ? select(codes.map((code) => [code, code]), row[name]) : h("input", { type: kind === "date" ? "date" : "text", value: row[name] });
  });

  function move() {
    try {
      const cells = headerColumns.map((column, i) => [column.name, parseCell(column, controls[i].value, ledger.protocol)]);
      ledger.save(row.table, row.id, Object.fromEntries(cells));
      dialog.close();
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      problem.textContent = error.message;
    }
  }

  const dialog = h("dialog.card.stack", { "aria-label": "Move this row", onclose: () => [dialog.remove(), done()] },
    h("h2", {}, "Move this row"),
    headerColumns.map(({ label }, i) => labelled(label, controls[i])),
    problem,
    h("p.actions", {}, button("Move it", move, { class: "primary" }), button("Cancel", () => dialog.close())));
  document.body.append(dialog);
  dialog.showModal();
}
