import { h } from "../dom.js";
import { thisDevice } from "./notes.js";

/** Save the unsent changes as a file for the office. They stay in the outbox all the same. */
export function saveCarryFile({ slug, outbox }, entries = outbox.inOrder("waiting", "rejected")) {
  const [device, saved] = [thisDevice(), new Date().toISOString()];
  const changes = entries.map(({ change }) => change);
  const carried = { format: "escapement-carry", version: 1, season: slug, device, saved_at: saved, changes };
  const href = URL.createObjectURL(new Blob([JSON.stringify(carried, null, 1)], { type: "application/json" }));
  const name = `${slug} ${device.name} ${saved.slice(0, 16)}`.replace(/[^\w-]+/g, "-");
  h("a", { href, download: `${name}.carry.json` }).click();
}
