// Keeps #live equal to the server's latest estimate. It polls for a few bytes, and fetches
// the page again only when they say that there is something new.
const line = document.getElementById("freshness");
const QUICK_MS = 500;
const SLOW_MS = 10_000;

function ago(seconds) {
  const units = [[86400, "day"], [3600, "hour"], [60, "minute"], [1, "second"]];
  const [size, unit] = units.find(([length]) => seconds >= length) ?? [];
  return size ? new Intl.RelativeTimeFormat("en").format(-Math.floor(seconds / size), unit) : "just now";
}

async function fetchOk(url) {
  const response = await fetch(url, { redirect: "error", signal: AbortSignal.timeout(30_000) });
  if (!response.ok) throw new Error(response.statusText);
  return response;
}

async function redraw() {
  const page = new DOMParser().parseFromString(await (await fetchOk(location.href)).text(), "text/html");
  const [was, now] = [document.getElementById("live"), page.getElementById("live")];
  for (const details of was.querySelectorAll("details[id]")) {
    page.getElementById(details.id)?.toggleAttribute("open", details.open);
  }
  was.replaceWith(now);
  line.dataset.shown = page.getElementById("freshness").dataset.shown;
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
      // A slow round trip is a satellite link, where every request costs.
      pause = Math.min(Math.max(QUICK_MS, 10 * (performance.now() - started)), SLOW_MS);
      if (shown !== line.dataset.shown) await redraw();
      const computed = age === null ? "Not computed yet." : `Computed ${ago(age)}.`;
      say(`${computed} ${stale ? "Stale: newer rows are not in it yet." : "Up to date."}`, stale);
    } catch {
      say("No link to the server, or signed out. These figures may be stale.", true);
      pause = 3000;
    }
  }
  setTimeout(poll, pause);
}

poll();
