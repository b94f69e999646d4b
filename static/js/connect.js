// The Connect a tablet page: this device's steps, whether they have worked, and rows left behind.
import { saveCarryFile } from "./entry/device/carry.js";
import { Outbox } from "./entry/device/outbox.js";
import { Replica } from "./entry/device/replica.js";
import { system } from "./entry/device/system.js";
import { button, counted, notice } from "./entry/dom.js";
import { timeLimit } from "./entry/time-limit.js";

const trust = document.getElementById("trust");

async function tryHttps() {
  const options = { mode: "no-cors", cache: "no-store", signal: timeLimit(10_000) };
  const trusted = await fetch(trust.dataset.url, options).then(() => true, () => false);
  trust.className = `notice ${trusted ? "good" : "warn"}`;
  trust.textContent = trusted
    ? "✓ This device trusts the server."
    : "This device does not trust the server yet. Follow the steps below. If you have, check the device's date.";
}

/** A browser keeps what was entered over plain HTTP where the HTTPS forms cannot see it. */
async function offerRowsLeftBehind() {
  for (const { slug, declarations } of await Replica.list()) {
    const outbox = new Outbox(slug);
    await outbox.load();
    const entries = outbox.inOrder("waiting", "rejected", "stranded");
    if (!entries.length) continue;
    document.getElementById("left-behind").append(notice("bad",
      `This browser holds ${counted(entries.length, "unsent change")} to ${declarations.title}, from before the server used HTTPS. Give the leader a carry file. `,
      button("Save a carry file", () => saveCarryFile({ slug, outbox }, entries))));
  }
}

document.querySelector(`[data-system="${system()}"]`)?.setAttribute("open", "");
if (trust) {
  tryHttps();
  document.addEventListener("visibilitychange", () => document.hidden || tryHttps()); // back from Settings
  if (location.protocol === "http:") offerRowsLeftBehind();
}
