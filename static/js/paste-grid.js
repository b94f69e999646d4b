// Puts a grid in place of the text box. The box stays as what is sent: tab-separated text.
const box = document.getElementById("pasted");
const MOST_SHOWN = 100;
const cells = parse(box.value);

/** Spreadsheets quote a cell only if it holds a tab or a line end. */
function parse(text) {
  const rows = [[]];
  for (const [, quoted, bare, end] of text.replace(/\r\n?/g, "\n").matchAll(/(?:"((?:[^"\t]|"")*\n(?:[^"\t]|"")*)"|([^\t\n]*))(\t|\n|$)/g)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? bare);
    if (end === "\n") rows.push([]);
    if (!end) break;
  }
  return rows.at(-1).some(Boolean) ? rows : rows.slice(0, -1);
}

function serialise() {
  // Lines of comma-separated text land in the first column, and are sent as they came.
  const width = Math.max(0, ...new Set(cells.map((row) => row.length)));
  const quote = (cell) => (width > 1 && /["\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  box.value = cells.map((row) => Array.from({ length: width }, (_, c) => quote(row[c] ?? "")).join("\t")).join("\n");
}

function put(r, c, text) {
  while (cells.length <= r) cells.push([]);
  cells[r][c] = text;
}

const letters = (c) => (c < 26 ? "" : letters(Math.floor(c / 26) - 1)) + String.fromCharCode(65 + (c % 26));
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const frame = element("div", { className: "paste-grid" });
const count = element("p", { className: "hint", role: "status" });
const at = (r, c) => frame.querySelector(`[data-r="${r}"][data-c="${c}"]`);

function draw() {
  const width = Math.max(9, ...new Set(cells.map((row) => row.length + 1)));
  const table = element("table");
  const head = table.insertRow();
  head.insertCell();
  for (let c = 0; c < width; c++) head.append(element("th", { textContent: letters(c) }));
  for (let r = 0; r < Math.min(Math.max(6, cells.length + 1), MOST_SHOWN); r++) {
    const row = table.insertRow();
    row.append(element("th", { textContent: r + 1 }));
    for (let c = 0; c < width; c++) {
      const input = element("input", { value: cells[r]?.[c] ?? "", ariaLabel: `Cell ${letters(c)}${r + 1}` });
      Object.assign(input.dataset, { r, c });
      input.tabIndex = r < cells.length || r + c === 0 ? 0 : -1;
      row.insertCell().append(input);
    }
  }
  frame.replaceChildren(table);
  count.textContent = cells.length > MOST_SHOWN ? `${cells.length.toLocaleString("en")} rows, of which the first ${MOST_SHOWN} are shown.` : "";
}

/** A header stands for the first cell of its row or column, and the corner or the frame for A1. */
function place(target) {
  const cell = target.closest?.("td, th");
  return cell ? [Math.max(0, cell.parentElement.rowIndex - 1), Math.max(0, cell.cellIndex - 1)] : [0, 0];
}

frame.addEventListener("input", ({ target }) => put(...place(target), target.value));
frame.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\n\r]/.test(text) && event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  const [r, c] = place(event.target);
  parse(text).forEach((row, down) => row.forEach((cell, along) => put(r + down, c + along, cell)));
  draw();
  at(r, c).focus();
});
frame.addEventListener("keydown", (event) => {
  if (!(event.target instanceof HTMLInputElement)) return;
  const [r, c] = place(event.target);
  const along = event.key === "Tab" && !event.shiftKey && event.target.value;
  const down = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!along && !down) return;
  event.preventDefault();
  const next = along ? [r, c + 1] : [r + down, c];
  if (!at(...next)) draw();
  (at(...next) ?? at(r, c)).focus();
});
box.form.addEventListener("submit", serialise);

box.hidden = true;
box.after(frame, count);
draw();
