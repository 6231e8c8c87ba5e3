// Ask for one value for all rows only where no column gives it.
const form = document.getElementById("columns");

function showLacking() {
  const read = new Set([...form.querySelectorAll(".mapping select")].map((select) => select.value));
  const fields = [...form.querySelectorAll("[data-unless]")];
  for (const field of fields) field.hidden = field.dataset.unless.split(" ").some((name) => read.has(name));
  document.getElementById("fixed").hidden = fields.every((field) => field.hidden);
}

form.addEventListener("change", showLacking);
showLacking();
