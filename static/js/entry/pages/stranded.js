// What to do with rows that the server has lost. A browser never says whether a download was
// saved, so a row leaves the device only once it has been read back from the file.
import { saveCarryFile } from "../device/carry.js";
import { button, counted, fill, h, labelled } from "../dom.js";

async function changesIn(file, slug) {
  try {
    const { format, season, changes } = JSON.parse(await file.text());
    return format === "escapement-carry" && season === slug ? changes.map((change) => JSON.stringify(change)) : [];
  } catch {
    return []; // cut short, or some other file
  }
}

export function strandedRows(ledger, signal) {
  const stranded = () => ledger.outbox.inOrder("stranded");
  const [count, outcome] = [h("strong"), h("p", { role: "status" })];
  const picker = h("input", { type: "file", multiple: true, onchange: dropThoseSaved });

  function save() {
    saveCarryFile(ledger, stranded());
    fill(outcome, "The rows are still here. Choose the file that was just saved, and those that it holds will leave this device.");
  }

  async function dropThoseSaved() {
    const saved = new Set((await Promise.all([...picker.files].map((file) => changesIn(file, ledger.slug)))).flat());
    picker.value = "";
    const safe = stranded().filter(({ change }) => saved.has(JSON.stringify(change)));
    await ledger.drop(safe);
    fill(outcome, safe.length ? "The rest were not in that file. Choose its other parts too." : "That file does not hold these rows, so they stay here. Save it again.");
  }

  const element = h("div.notice.bad", {},
    h("p", {}, count, " It was probably restored from a backup, and this may be the only copy. Ask the leader what to do."),
    h("p.actions", {}, button("Send them again", () => ledger.sendAgain(stranded())), button("Move them to a carry file", save)),
    labelled("To finish the move, choose the saved file", picker),
    outcome);

  function draw() {
    element.hidden = !stranded().length;
    fill(count, `The server no longer has ${counted(stranded().length, "row")} as this device last saw them.`);
  }
  for (const type of ["rows", "reset"]) ledger.addEventListener(type, draw, { signal });
  draw();
  return element;
}
