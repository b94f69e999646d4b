// Paper copies, blank or filled. They are made on the device, so they need no link.
import { button, fill, h } from "./dom.js";

export function ruledTable(headings, lines) {
  return h("table", {},
    h("thead", {}, h("tr", {}, headings.map((heading) => h("th", { scope: "col" }, heading)))),
    h("tbody", {}, lines.map((cells) => h("tr", {}, cells.map((cell) => h("td", {}, cell))))));
}

/** `paper(blank)` gives { title, header: [[label, value]], content }. The browser's own Print uses it too. */
export function printButtons(ledger, paper, signal) {
  const sheet = document.getElementById("paper");
  let blank = false;

  function layOut() {
    const { title, header, content } = paper(blank);
    fill(sheet, h("h1", {}, `${title} · ${ledger.declarations.title}`),
      h("p.header", {}, header.map(([label, value]) => h("span", {}, `${label}: `, h("b", {}, value)))), content);
  }

  function print(asBlank) {
    blank = asBlank;
    layOut();
    window.print();
  }

  addEventListener("beforeprint", layOut, { signal });
  addEventListener("afterprint", () => (blank = false), { signal });
  signal.addEventListener("abort", () => fill(sheet));
  return [button("Print", () => print(false)), button("Print blank", () => print(true))];
}
