// The print has every line, also in a browser whose style sheets cannot open a fold.
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll(".days details:not([open])")];
  for (const day of folded) day.open = true;
  addEventListener("afterprint", () => folded.forEach((day) => (day.open = false)), { once: true });
});

// A long statement has the lines of one day, and its Print leads to the page with all of them.
for (const link of document.querySelectorAll(".days .later > a")) {
  link.closest("details").querySelector("summary").addEventListener("click", (event) => {
    event.preventDefault();
    link.click();
  });
}
if (location.hash === "#to-print") {
  history.replaceState(null, "", location.search);
  addEventListener("load", () => print());
}
