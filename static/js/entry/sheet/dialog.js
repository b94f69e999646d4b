import { h } from "../dom.js";

/** A modal question. The cursor starts on its title, so that keys meant for a fish answer nothing. */
export function openDialog(title, { signal, onclose }, ...content) {
  const heading = h("h2", { tabindex: -1, autofocus: true }, title);
  const dialog = h("dialog.card.stack", { "aria-label": title }, heading, content);
  dialog.addEventListener("close", () => {
    dialog.remove();
    if (!signal.aborted) onclose();
  });
  signal.addEventListener("abort", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  heading.focus();
  return dialog;
}
