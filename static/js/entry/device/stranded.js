// Rows that a restored server no longer has. This device may hold the only copy, but they may
// also be what the restore was meant to remove, so they wait for a person's word.
import { newId } from "./ids.js";

const OF_THE_REPLICA = ["slug", "id", "table", "position", "revision"];
const cellsOf = (row) => Object.fromEntries(Object.entries(row).filter(([name]) => !OF_THE_REPLICA.includes(name)));

/** An outbox entry that would put a row back as this device last had it. */
export function strand(row) {
  const change = { change_id: newId(), table: row.table, id: row.id, base_revision: 0, fields: cellsOf(row) };
  return { slug: row.slug, order: row.position, change, state: "stranded", revision: row.revision, replaces: [] };
}

/** Whether the server's row says all that a stranded entry does, or has moved on past it. */
export function makesNeedless(row, { change, revision }) {
  return Boolean(row) && (row.revision > revision || Object.entries(change.fields).every(([name, cell]) => row[name] === cell));
}
