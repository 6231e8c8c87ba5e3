// A carrier's day: unfolding drives, and a map for each that is open and near the screen.
import { createMap } from "./map/base.js";
import { driveLayer, fit, places } from "./map/drives.js";

const drives = JSON.parse(document.getElementById("map-data").textContent);

function draw(container) {
  const drive = drives[container.dataset.drive];
  // The wheel and one finger scroll the page; two fingers move the map.
  const map = createMap(container, { scrollWheelZoom: false, dragging: !L.Browser.mobile });
  fit(map, places(drive));
  driveLayer(drive).addTo(map);
}

const observer = new IntersectionObserver(
  (entries) => {
    for (const { isIntersecting, target } of entries) {
      if (!isIntersecting) continue;
      observer.unobserve(target);
      draw(target);
    }
  },
  { rootMargin: "800px" },
);
for (const container of document.querySelectorAll(".map")) observer.observe(container);

// A busy day comes without what its folded drives hide. If fetching that fails, the link stays.
async function fill(fold) {
  const link = fold.querySelector(":scope > .later > a");
  if (!fold.open || !link || fold.ariaBusy) return;
  fold.ariaBusy = "true";
  try {
    const response = await fetch(link.dataset.inside);
    // A new version is published, and the whole page is out of date.
    if (response.status === 404) return location.reload();
    const { html, maps } = await response.json();
    Object.assign(drives, maps);
    link.parentElement.outerHTML = html;
    observer.observe(fold.querySelector(".map"));
    fold.dispatchEvent(new Event("filled", { bubbles: true }));
  } catch {
    // No connection, or logged out.
  } finally {
    fold.ariaBusy = null;
  }
}
for (const fold of document.querySelectorAll(".more")) {
  fold.addEventListener("toggle", () => fill(fold));
  fill(fold);
}

// The drives that are not behind the line for those that are over.
const folds = [...document.querySelectorAll("main > .drive > .more")];
const openAll = document.querySelector("button.open-all");
if (openAll) {
  const allOpen = () => folds.every((fold) => fold.open);
  const label = () => (openAll.textContent = openAll.dataset[allOpen() ? "close" : "open"]);
  openAll.addEventListener("click", () => {
    const open = !allOpen();
    for (const fold of folds) fold.open = open;
  });
  for (const fold of folds) fold.addEventListener("toggle", label);
  label();
  openAll.hidden = false;
}

function reveal(hash) {
  const drive = document.getElementById(hash.slice(1));
  if (!drive?.matches(".drive")) return;
  drive.closest(".past")?.setAttribute("open", "");
  drive.querySelector(".more").open = true;
  drive.scrollIntoView();
}

reveal(location.hash);
addEventListener("hashchange", () => reveal(location.hash));
// A second tap on the same link changes no address.
for (const link of document.querySelectorAll('a[href^="#drive-"]')) link.addEventListener("click", () => reveal(link.hash));

// To the browser, a reason of spaces is a reason.
document.addEventListener("input", ({ target }) => {
  if (target.dataset.ifBlank) target.setCustomValidity(target.value.trim() ? "" : target.dataset.ifBlank);
});
