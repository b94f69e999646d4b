// Why there is no link. A browser hides from a page why a connection failed, so a stopped server,
// a changed address and an untrusted certificate look alike. For those there is a list to check.
import { h, notice } from "./dom.js";

const CAUSES = {
  offline: "This device is on no network. Turn Wi-Fi on and airplane mode off, or wait until you are in range.",
  intercepted: "Something other than the server answers, such as the Wi-Fi's own sign-in page. Open any web site to sign in to the Wi-Fi, or join the camp's network.",
  "cut off": "The server answered, but the link dropped before the answer was whole. Move nearer to the Wi-Fi.",
};

/** A camp's laptop answers plain HTTP too, and so can be reached without its certificate. */
function connectPage() {
  const onALaptop = location.port && /^[\d.]+$|^\[|\.(local|internal|home\.arpa)$/.test(location.hostname);
  return `${onALaptop ? "http:" : location.protocol}//${location.host}/connect/`;
}

export function whyNoLink({ link, detail }) {
  if (link !== "none") return null;
  if (CAUSES[detail]) return notice("warn", CAUSES[detail]);
  const test = h("a.button", { href: connectPage(), target: "_blank" }, "Test the link");
  return h("div.notice.warn", {},
    h("p", {}, detail === "silent" ? "The server did not answer in time. The link may be too slow. If this lasts, check:" : "The server cannot be reached. If it should be in range, check:"),
    h("ol", {},
      h("li", {}, "Is this device on the server's network, and is the server awake and running?"),
      h("li", {}, `Is the server still at ${location.host}? If it has moved, save a carry file before you set this device up again.`),
      location.protocol === "https:" && h("li", {}, "Does this device trust the server's certificate, and is its date right? ", test)));
}
