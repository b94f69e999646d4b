// Today's answer to "can I take this device up the river?"
import { known } from "../../checks/terms.js";
import { clockError } from "../device/clock.js";
import { note, recall } from "../device/notes.js";
import { askToPersist, readinessOf } from "../device/readiness.js";
import { isInstalled, system } from "../device/system.js";
import { button, counted, fill, h } from "../dom.js";

function offline(opens) {
  if (opens) return "The forms open and save here with no link.";
  if (!isSecureContext) {
    return "This server is on plain HTTP, so the browser will not keep the forms for use without it. Rows are still saved here and sent later, but keep this page open while you are away from the server.";
  }
  if (!navigator.serviceWorker) return "This browser will not keep the forms for use without a link. Leave private browsing, or use another browser.";
  return ["The forms are not stored for use without a link yet. Stay on the link. If this lasts, the device may not trust the server. ",
    h("a.button", { href: "/connect/" }, "Connect a tablet")];
}

function storage(persistent, refused, askAgain) {
  if (persistent) return "The browser has promised to keep this device's rows.";
  const install = system() === "apple" ? "Add the forms to the Home Screen." : "Choose Install in the browser's menu.";
  const remedy = isSecureContext && !isInstalled() ? install : "Keep some room free, and send rows or save a carry file each day.";
  const answer = refused ? "It was asked, and would not promise. Entry works all the same. " : "";
  return [`The browser may clear unsent rows if the device runs out of room. ${answer}${remedy} `, isSecureContext && button("Ask it to keep them", askAgain)];
}

function season(whole, { replica }) {
  if (!whole) return "Only part of the season has arrived. Stay on the link.";
  const captures = [...replica.rows.values()].filter((row) => row.table === "captures" && !row.voided);
  const tags = new Set(captures.map((row) => row.tag_number).filter(known));
  return `The season is on this device, with ${counted(tags.size, "tag")} as of the last link.`;
}

function clock(error) {
  if (error === 0) return "The clock agreed with the server's at the last link.";
  if (error === null) return "The clock has not been compared with the server's yet.";
  const minutes = Math.abs(error) / 60_000;
  const [size, unit] = minutes >= 2880 ? [1440, "day"] : minutes >= 120 ? [60, "hour"] : [1, "minute"];
  return `The clock is ${counted(Math.round(minutes / size), unit)} ${error > 0 ? "ahead of" : "behind"} the server's. Set whichever is wrong, or fish may get the wrong date.`;
}

/** Some browsers never promise to keep rows. Once the crew has done what it can, that is only a caution. */
function verdict({ storage_persistent, ...others }, refused) {
  const nothingLeftToTry = isInstalled() || (refused && system() !== "apple");
  if (!Object.values(others).every(Boolean) || !(storage_persistent || nothingLeftToTry)) return "Not ready for the field";
  return storage_persistent ? "Ready for the field" : "Ready for the field, with one caution";
}

export function readinessList(ledger, courier, signal) {
  const element = h("div.readiness");
  let [shown, refused] = [null, Boolean(recall("storage refused"))];

  async function askAgain() {
    refused = !(await askToPersist());
    note("storage refused", refused || null);
    draw();
    courier.run();
  }

  async function draw() {
    const ready = await readinessOf(ledger);
    const lines = [
      [ready.opens_offline, offline(ready.opens_offline)],
      [ready.storage_persistent, storage(ready.storage_persistent, refused, askAgain)],
      [ready.has_season, season(ready.has_season, ledger)],
      [ready.clock_right, clock(clockError())],
    ];
    const state = JSON.stringify(lines);
    if (state === shown) return; // or the button would be replaced under a finger
    shown = state;
    fill(element,
      h("h3", {}, verdict(ready, refused)),
      lines.map(([good, words]) => h(`p.notice.${good ? "good" : "warn"}`, {}, good ? "✓ " : "✕ ", words)));
  }

  courier.addEventListener("link", draw, { signal });
  draw();
  return element;
}
