// Adds a blank row to a Django formset.
for (const list of document.querySelectorAll("[data-rows]")) {
  const total = document.getElementById(`id_${list.dataset.rows}-TOTAL_FORMS`);
  const blank = list.querySelector("template");
  list.querySelector(":scope > button").addEventListener("click", () => {
    blank.insertAdjacentHTML("beforebegin", blank.innerHTML.replaceAll("__prefix__", total.value++));
    blank.previousElementSibling.querySelector("input, select").focus();
  });
}
