import { holdFocus } from "./focus.js";

function closeOtherMenus({ target }) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(target)) menu.open = false;
  }
}

// An open menu closes on a click elsewhere, and on Escape.
document.addEventListener("click", closeOtherMenus);

document.addEventListener("keydown", (event) => {
  const menu = event.key === "Escape" && document.querySelector("details.menu[open]");
  if (!menu) return;
  menu.open = false;
  menu.querySelector("summary").focus();
});

// And when Tab leaves it, or it would cover what has the focus.
document.addEventListener("keyup", (event) => event.key === "Tab" && closeOtherMenus(event));

// htmx itself gives the focus back only to a control with an id.
let giveBack;
document.addEventListener("htmx:beforeSwap", () => (giveBack = holdFocus()));
document.addEventListener("htmx:afterSwap", () => giveBack?.());
