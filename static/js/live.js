// Keeps #live equal to the server's latest estimate. It polls for a few bytes, and fetches
// the page again only when they say that there is something new.
import { timeLimit } from "./entry/time-limit.js";

const line = document.getElementById("freshness");
const EAGER_MS = 150;
const QUICK_MS = 400;
const SLOW_MS = 10_000;
const FOCUSABLE = "a, summary, [tabindex]";
let eagerPolls = 0;

function ago(seconds) {
  const units = [[86400, "day"], [3600, "hour"], [60, "minute"], [1, "second"]];
  const [size, unit] = units.find(([length]) => seconds >= length) ?? [];
  return size ? new Intl.RelativeTimeFormat("en").format(-Math.floor(seconds / size), unit) : "just now";
}

async function fetchOk(url) {
  const response = await fetch(url, { redirect: "error", signal: timeLimit(30_000) });
  if (!response.ok) throw new Error(response.statusText);
  return response;
}

// The reader keeps their place: what they had opened, scrolled sideways, or tabbed to.
async function redraw() {
  const page = new DOMParser().parseFromString(await (await fetchOk(location.href)).text(), "text/html");
  const [was, now] = [document.getElementById("live"), page.getElementById("live")];
  for (const details of was.querySelectorAll("details[id]")) {
    page.getElementById(details.id)?.toggleAttribute("open", details.open);
  }
  const scrolled = new Map([...was.querySelectorAll(".scroll > table")].map((table) => [table.ariaLabel, table.parentNode.scrollLeft]));
  const focused = [...was.querySelectorAll(FOCUSABLE)].indexOf(document.activeElement);
  was.replaceWith(now);
  for (const table of now.querySelectorAll(".scroll > table")) table.parentNode.scrollLeft = scrolled.get(table.ariaLabel) ?? 0;
  now.querySelectorAll(FOCUSABLE)[focused]?.focus({ preventScroll: true });
  Object.assign(line.dataset, page.getElementById("freshness").dataset);
}

function say(text, stale) {
  line.textContent = text;
  line.classList.toggle("stale", stale);
}

async function poll() {
  const started = performance.now();
  let pause = QUICK_MS;
  if (!document.hidden) {
    try {
      const { shown, stale, age } = await (await fetchOk(line.dataset.url)).json();
      const roundTrip = performance.now() - started;
      // A new estimate is due at any moment, unless it has been stale for long.
      eagerPolls = stale ? eagerPolls + 1 : 0;
      // A slow round trip is a satellite link, where every request costs.
      pause = stale && eagerPolls < 20 ? Math.max(EAGER_MS, 2 * roundTrip) : Math.max(QUICK_MS, 10 * roundTrip);
      if (shown !== line.dataset.shown) await redraw();
      const computed = age === null ? "Not computed yet." : `Computed ${ago(age)}.`;
      say(`${computed} ${stale ? "Stale: newer rows are not in it yet." : "Up to date."}`, stale);
    } catch {
      say("No link to the server, or signed out. These figures may be stale.", true);
      pause = 3000;
    }
  }
  setTimeout(poll, Math.min(pause, SLOW_MS));
}

poll();
