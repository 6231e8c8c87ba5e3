// The booking form: where the focus starts, its keys, and a panel that shows when it is behind.
const form = document.getElementById("booking");
const quote = document.getElementById("quote");
const failed = document.getElementById("quote-failed");
const classes = JSON.parse(document.getElementById("classes").textContent);

function start() {
  const marked = form.querySelector('[name="agreed"], :is(input, select, textarea)[aria-invalid="true"]');
  const field = marked ?? form.elements.name;
  field.closest("details")?.setAttribute("open", "");
  field.focus();
  if (marked?.type === "text") marked.select();
}

// A promise of its own starts from the terms of the class.
function copyTerms() {
  for (const [name, value] of Object.entries(classes[form.elements.promise.value] ?? {})) {
    const field = form.elements[name];
    if (field.type === "checkbox") field.checked = value;
    else field.value = value ?? "";
  }
}

form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  if (!event.repeat) form.requestSubmit(document.getElementById("next"));
});

form.addEventListener("input", ({ target }) => {
  if (target.name === "promise" && !form.elements.own.checked) copyTerms();
  target.removeAttribute("aria-invalid");
  target.closest(".field")?.querySelector(".errorlist")?.remove();
  form.classList.add("behind");
});

quote.addEventListener("htmx:beforeSwap", ({ detail }) => {
  // After a session has ended, the answer is the login page.
  if (new URL(detail.xhr.responseURL).pathname !== quote.getAttribute("hx-post")) detail.shouldSwap = false;
  failed.hidden = detail.shouldSwap;
  form.classList.toggle("behind", !detail.shouldSwap);
});
quote.addEventListener("htmx:sendError", () => (failed.hidden = false));

start();
