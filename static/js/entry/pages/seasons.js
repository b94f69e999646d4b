import { saveCarryFile } from "../device/carry.js";
import { Replica } from "../device/replica.js";
import { button, counted, fill, h, notice } from "../dom.js";
import { installFirst } from "../install-first.js";
import { whyNoLink } from "../no-link.js";
import { signInLink, unsentRows } from "../status.js";

/** Where the installed app starts, and where any page leads when there is no link. */
export async function seasonsPage(main) {
  const seasons = (await Replica.list()).filter(({ barred }) => !barred);
  const unreachable = location.search.includes("unreachable");
  if (seasons.length === 1 && !unreachable) return location.replace(`/seasons/${seasons[0].slug}/entry/`);
  fill(
    main,
    h("h1", {}, "Seasons on this device"),
    unreachable && notice("warn", "That page needs a link to the server. The forms do not."),
    unreachable && whyNoLink({ link: "none", detail: navigator.onLine ? "unreachable" : "offline" }),
    installFirst(),
    h("div.tiles", {}, seasons.map(({ slug, declarations }) => h("a.tile", { href: `/seasons/${slug}/entry/` }, h("strong", {}, declarations.title)))),
    !seasons.length && h("p", {}, "None yet. Open a season's forms once while there is a link, and they stay."),
    seasons.length ? h("a.button", { href: "/" }, "All projects") : h("a.button.primary", { href: "/" }, "Sign in and choose a season"),
  );
}

/** For a season that is not on the device yet, or is not this person's. */
export function closedPage({ main, ledger, courier }) {
  const unsent = unsentRows(ledger.outbox).size;
  const barred = courier.link === "barred" || ledger.replica.season?.barred;
  const [heading, text] = barred
    ? ["No such season", "It does not exist, or it belongs to a project in which you have no role."]
    : ["unknown", "good"].includes(courier.link)
      ? ["Fetching the season", "This is needed only once."]
      : ["This season is not on the device yet", "Open it once while signed in, with a link to the server."];
  fill(
    main,
    h("h1", {}, heading),
    h("p", {}, text),
    whyNoLink(courier),
    unsent > 0 && notice("warn", `Waiting here for someone else: ${counted(unsent, "row")}. Nothing is lost. `, button("Save a carry file", () => saveCarryFile(ledger))),
    barred && signInLink(),
  );
}
