// A column with a `question` may be left blank, but only on purpose.
import { button, h } from "../dom.js";
import { ignoreBounce } from "./bounce.js";
import { openDialog } from "./dialog.js";

/** A choice with what it means: "Died. Before it could spawn…". */
export function explainChoice({ label, meaning }) {
  return [h("strong", {}, `${label[0].toUpperCase()}${label.slice(1)}.`), ` ${meaning}`];
}

/** Ask a column's question when a row is about to be saved with that cell blank. */
export function askAboutBlanks(sheet, editor, signal) {
  let declined = null; // the draft that is to be saved as it is

  function ask(column) {
    let afterClose = () => editor.resume(editor.cellOf(column.name));
    const answering = (answer) => (tap) => {
      ignoreBounce(tap);
      afterClose = () => [answer(), editor.commit()];
      dialog.close();
    };
    const choose = (code) => editor.set(editor.cellOf(column.name), code);
    const dialog = openDialog(column.question, { signal, onclose: () => afterClose() },
      h("p", {}, `The ${sheet.form.noun} is not saved yet. ${column.about}`),
      column.choices.map((choice) => h("p", {}, button(h("span", {}, explainChoice(choice)), answering(() => choose(choice.code)), { class: "answer" }))),
      h("p.actions", {},
        button(`Save with no ${column.label.toLowerCase()}`, answering(() => (declined = editor.draft))),
        button("Go back", () => dialog.close())));
  }

  editor.addEventListener("saving", (event) => {
    const { draft } = editor;
    const blank = sheet.columns.find(({ name, question }) => question && draft.row[name] === null);
    if (!blank || event.defaultPrevented || draft === declined || draft.row.voided) return;
    event.preventDefault();
    ask(blank);
  });
}
