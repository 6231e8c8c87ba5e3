// Copying and sharing a driver's link, and emptying a time. These buttons need a script to show.
const field = (button) => button.form.querySelector('input[type="url"]');

function offer(selector, action) {
  const within = (part) => {
    for (const button of part.querySelectorAll(selector)) {
      button.hidden = false;
      button.addEventListener("click", () => action(button));
    }
  };
  within(document);
  // A drive whose stops came later.
  document.addEventListener("filled", ({ target }) => within(target));
}

if (navigator.share) {
  // Closing the share sheet counts as a failure.
  offer("[data-share]", (button) => navigator.share({ text: button.dataset.share, url: field(button).value }).catch(() => {}));
}

offer("[data-copy]", async (button) => {
  field(button).select();
  try {
    await navigator.clipboard.writeText(field(button).value);
  } catch {
    // Without HTTPS there is no clipboard object.
    if (!document.execCommand("copy")) return;
  }
  button.textContent = button.dataset.copy;
});

// Not every phone's time picker can be emptied.
offer("[data-clear]", (button) => (document.getElementById(button.dataset.clear).value = ""));
