// While a form's answer is awaited, shows what the server is doing and how far it has come.
const box = document.getElementById("working");
const form = box.closest("form");
const [words, bar] = box.children;
let waiting = false;

function show({ doing, done, total }) {
  words.textContent = total ? `${doing}: ${done.toLocaleString("en")} of ${total.toLocaleString("en")}` : `${doing}…`;
  if (total) bar.value = done / total;
  else bar.removeAttribute("value");
}

async function watch() {
  show({ doing: form.dataset.working });
  while (waiting) {
    await new Promise((resume) => setTimeout(resume, 400));
    box.hidden = !waiting;
    if (!box.dataset.url) continue;
    const progress = await fetch(box.dataset.url).then((reply) => reply.json()).catch(() => ({}));
    if (progress.doing) show(progress);
  }
}

form.addEventListener("submit", () => {
  if (waiting) return;
  waiting = true;
  watch();
});
addEventListener("pageshow", () => { waiting = false; });

form.addEventListener("change", ({ target }) => {
  if (target.dataset.megabytes) {
    // Refused here, a file that is too large costs no time on a slow link.
    const tooLarge = target.files[0]?.size > target.dataset.megabytes * 2 ** 20;
    target.setCustomValidity(tooLarge ? `This file is larger than ${target.dataset.megabytes} MB. Split it into smaller files.` : "");
    target.reportValidity();
  }
});
