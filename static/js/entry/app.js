// The entry app: one season's forms, from the device's own copy.
import { Courier } from "./device/courier.js";
import { Ledger } from "./device/ledger.js";
import { askToPersist } from "./device/readiness.js";
import { fill, h, notice } from "./dom.js";
import { cwtPage } from "./pages/cwt.js";
import { closedPage, seasonsPage } from "./pages/seasons.js";
import { sheetPage } from "./pages/sheet.js";
import { todayPage } from "./pages/today.js";
import { currentRoute } from "./routes.js";
import { watchStatus } from "./status.js";

const main = document.querySelector("main");

async function openSeason(slug) {
  const ledger = new Ledger(slug);
  await ledger.load();
  const courier = new Courier(ledger);
  let [leaving, shownFor] = [new AbortController(), null];

  const isOpen = () => Boolean(ledger.declarations) && !ledger.replica.season.barred;
  const basis = () => (isOpen() ? ledger.declarations.digest : courier.link);

  function show() {
    leaving.abort();
    [leaving, shownFor] = [new AbortController(), basis()];
    const route = currentRoute();
    const page = !isOpen() ? closedPage : route.page.startsWith("cwt_") ? cwtPage : ledger.form(route.page) ? sheetPage : todayPage;
    const { title = "Escapement", user = "" } = isOpen() ? ledger.declarations : {};
    fill(document.getElementById("where"), title);
    fill(document.getElementById("user"), user);
    main.className = "";
    page({ main, ledger, courier, route, signal: leaving.signal });
    document.title = `${main.querySelector("h1").textContent} · ${title}`;
  }

  const showIfOutdated = () => shownFor !== basis() && show();
  ledger.addEventListener("reset", showIfOutdated);
  courier.addEventListener("link", showIfOutdated);
  addEventListener("hashchange", show);
  document.getElementById("office").href = `/seasons/${slug}/`;
  watchStatus(ledger, courier);
  show();
  courier.run();
  // Each changes whether the device is ready for the field.
  if (!navigator.serviceWorker?.controller) navigator.serviceWorker?.ready.then(() => courier.run());
  askToPersist().then((granted) => granted && courier.run());
}

navigator.serviceWorker?.register("/service-worker.js").catch(() => {}); // Today says if it is missing

const slug = location.pathname.match(/^\/seasons\/([^/]+)\//)?.[1];
(slug ? openSeason(slug) : seasonsPage(main)).catch((error) => {
  const advice = "Leave private browsing, or free some room, and reload. Until then, use paper.";
  fill(main, h("h1", {}, "The forms cannot open"), notice("bad", `This browser will not store rows (${error.message}). ${advice}`));
});
