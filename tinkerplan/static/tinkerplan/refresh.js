// Keeps the element with `data-refresh` up to date: on coming back to the page, and every so many
// seconds if it gives a number. Without a connection it keeps what it has, and shows #not-refreshed.
import { holdFocus } from "./focus.js";

const region = document.querySelector("[data-refresh]");
const warning = document.getElementById("not-refreshed");
const PATIENCE_MS = 15000;
let busy = false;

async function refresh() {
  if (document.hidden || busy) return;
  busy = true;
  try {
    const response = await fetch(location.href, { signal: AbortSignal.timeout?.(PATIENCE_MS) });
    // The login or the link has run out, and the server has a page that says so.
    if (response.redirected || [403, 404].includes(response.status)) return location.reload();
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    show(page.getElementById(region.id));
    warning.hidden = true;
  } catch {
    warning.hidden = false;
  } finally {
    busy = false;
  }
}

function show(fresh) {
  if (fresh.innerHTML === region.innerHTML) return;
  const giveBack = holdFocus();
  region.replaceChildren(...fresh.childNodes);
  giveBack();
}

document.addEventListener("visibilitychange", refresh);
addEventListener("online", refresh);
addEventListener("pageshow", (event) => event.persisted && refresh());
if (region.dataset.refresh) setInterval(refresh, region.dataset.refresh * 1000);
