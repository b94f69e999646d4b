import { isInstalled, system } from "./device/system.js";
import { h, notice } from "./dom.js";

/** For an iPad or iPhone in its browser, whose storage is short-lived and apart from the installed app's. */
export function installFirst({ unsent = false } = {}) {
  if (system() !== "apple" || isInstalled() || !isSecureContext) return null;
  return notice("warn", h("strong", {}, "Install the forms first. "),
    "Tap Share, then Add to Home Screen. Open the new icon, and sign in there. ",
    "Safari deletes a site's rows after seven days of use without a visit to it, and the installed app cannot see Safari's rows.",
    unsent && " Send the rows that are waiting here before you change over.");
}
