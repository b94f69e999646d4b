// Draws the mapping page again after each change, so that its counts and questions follow it.
const form = document.getElementById("mapping");
const outcome = document.getElementById("outcome");
let edits = 0;
let sending = null;

function enable() {
  for (const each of form.querySelectorAll("[data-needs-script]")) each.hidden = false;
}

// Replaces the page's controls, keeping the focus, the open lists and the place on the screen.
function draw(page) {
  const { activeElement: active } = document;
  const top = active.getBoundingClientRect().top;
  for (const list of form.querySelectorAll("details[id][open]")) {
    page.getElementById(list.id)?.setAttribute("open", "");
  }
  document.getElementById("drawn").replaceWith(page.getElementById("drawn"));
  outcome.replaceChildren(...page.getElementById("outcome").childNodes);
  enable();
  const again = active.id && document.getElementById(active.id);
  if (again && again !== active) {
    again.focus({ preventScroll: true });
    again.setSelectionRange?.(active.selectionStart, active.selectionEnd);
    scrollBy(0, again.getBoundingClientRect().top - top);
  }
}

async function update() {
  outcome.setAttribute("aria-busy", "true");
  try {
    let page, sent;
    do {
      sent = edits;
      const reply = await fetch(location.pathname, { method: "POST", body: new FormData(form) });
      page = new DOMParser().parseFromString(await reply.text(), "text/html");
    } while (sent !== edits); // a reply is never drawn over a later change
    draw(page);
  } catch {
    outcome.textContent = "The counts could not be updated. Press Update the counts to try again.";
    document.getElementById("update").hidden = false;
  } finally {
    outcome.removeAttribute("aria-busy");
    sending = null;
  }
}

const isEmpty = (control) => [...control.querySelectorAll("select, input")].every((each) => !each.value);

function point(field) {
  field.closest("details")?.setAttribute("open", "");
  field.setCustomValidity("Make this choice first.");
  field.reportValidity();
  field.addEventListener("blur", () => field.setCustomValidity(""), { once: true });
}

function changed() {
  edits += 1;
  sending ??= update();
}

form.addEventListener("input", () => { edits += 1; });
form.addEventListener("change", ({ target }) => {
  if (target.matches("select")) {
    for (const written of target.parentElement.querySelectorAll("input")) written.value = "";
  }
  changed();
});

form.addEventListener("click", async (event) => {
  const button = event.target.closest("button");
  if (button?.dataset.rest) {
    for (const menu of button.closest("details").querySelectorAll("select")) {
      menu.value ||= button.dataset.rest;
    }
    changed();
  } else if (button && sending) {
    // An update that arrived after this press would take the page back to its columns.
    event.preventDefault();
    await sending;
    button.click();
  } else if (button?.name === "confirm") {
    const blank = [...form.querySelectorAll(".control.blank")].find(isEmpty);
    if (blank) {
      event.preventDefault();
      point(blank.querySelector("select, input"));
    }
  }
});

document.getElementById("update").hidden = true;
enable();
