// The masthead's word on what is unsent, and the warnings that must be seen on every page.
import { saveCarryFile } from "./device/carry.js";
import { button, counted, fill, h, notice } from "./dom.js";

const LINKS = { none: "No link", failing: "Not getting through", "signed out": "Signed out", barred: "No role here" };

export const unsentRows = (outbox) => new Set(outbox.inOrder("waiting", "rejected").map(({ change }) => change.id));

export function signInLink() {
  return h("a.button", { href: `/accounts/login/?${new URLSearchParams({ next: location.pathname + location.hash })}` }, "Sign in");
}

export function watchStatus(ledger, courier) {
  const [summary, alerts] = [document.getElementById("status"), document.getElementById("alerts")];
  let shown;

  function draw() {
    const unsent = unsentRows(ledger.outbox).size;
    const settled = courier.link === "unknown" ? "Looking for a link" : "All sent";
    const words = [LINKS[courier.link], unsent ? `${counted(unsent, "row")} unsent` : settled].filter(Boolean).join(" · ");
    if (summary.textContent !== words) summary.textContent = words; // or a screen reader says it again
    summary.className = `badge ${unsent || courier.link !== "good" ? "" : "good"}`;

    const unsaved = [...ledger.outbox.offDisk.values()].includes("unsaved");
    const stranded = ledger.outbox.inOrder("stranded").length > 0;
    const state = JSON.stringify([unsaved, stranded, courier.link, courier.detail, ledger.declarations?.digest]);
    if (state === shown) return;
    shown = state;
    fill(
      alerts,
      unsaved && notice("bad", h("strong", {}, "This device could not save. "),
        "It may be out of room. Keep this page open, and copy the rows marked NOT SAVED to paper or to a carry file. ",
        button("Save a carry file", () => saveCarryFile(ledger))),
      stranded && notice("bad", "The server has lost rows that this device still has. See Today."),
      courier.link === "signed out" && notice("warn", "The sign-in has ended. Rows are still saved here, and go once you sign in. ", signInLink()),
      courier.link === "failing" && notice("warn", `Rows are not getting through, and stay on this device. ${courier.detail ?? ""}`),
      ledger.declarations?.protocol.finished && notice("warn", "The season is locked. Rows that you save are held for the leader."),
    );
  }

  for (const type of ["rows", "reset"]) ledger.addEventListener(type, draw);
  courier.addEventListener("link", draw);
  addEventListener("beforeunload", (event) => {
    if ([...ledger.outbox.offDisk.values()].includes("unsaved")) event.preventDefault();
  });
  draw();
}
