import { h } from "../dom.js";
import { thisDevice } from "./notes.js";

// The server takes 20 MB, which leaves room for the file's heading.
const BYTES_PER_FILE = 19 * 2 ** 20;

/** The changes in order, in as few lists as keep each file small enough for the server. */
function inParts(changes) {
  const [parts, encoder] = [[[]], new TextEncoder()];
  let bytes = 0;
  for (const change of changes) {
    const size = encoder.encode(JSON.stringify(change)).length + 1;
    if (bytes && bytes + size > BYTES_PER_FILE) {
      parts.push([]);
      bytes = 0;
    }
    parts.at(-1).push(change);
    bytes += size;
  }
  return parts;
}

/** Save the unsent changes as files for the office. They stay in the outbox all the same. */
export function saveCarryFile({ slug, outbox }, entries = outbox.inOrder("waiting", "rejected")) {
  const [device, saved] = [thisDevice(), new Date().toISOString()];
  const parts = inParts(entries.map(({ change }) => change));
  parts.forEach((changes, index) => {
    const carried = { format: "escapement-carry", version: 1, season: slug, device, saved_at: saved, changes };
    const href = URL.createObjectURL(new Blob([JSON.stringify(carried)], { type: "application/json" }));
    const part = parts.length > 1 ? ` part ${index + 1} of ${parts.length}` : "";
    const name = `${slug} ${device.name} ${saved.slice(0, 16)}${part}`.replace(/[^\w-]+/g, "-");
    h("a", { href, download: `${name}.carry.json` }).click();
  });
}
