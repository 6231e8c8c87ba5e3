// The day's list and map, linked by one selected drive.
import { createMap } from "./map/base.js";
import { airportLayer, driveLayer, drives, fit, places, traceLayer } from "./map/drives.js";

const CROWDED = 80;
const container = document.getElementById("map");
const filter = document.getElementById("drive-filter");
const showAll = document.getElementById("show-all");
const map = createMap(container);
const airports = airportLayer(Object.values(drives));
const rows = [...document.querySelectorAll("details.drive")].map((element) => {
  const drive = drives[element.dataset.drive];
  return { element, drive, trace: traceLayer(drive), text: searchable(element.textContent) };
});
let selected = null;
let detail = null;

function searchable(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

function select(row) {
  selected = row;
  for (const other of rows) other.element.open = other === row;
  detail?.remove();
  container.classList.toggle("has-selection", Boolean(row));
  showAll.hidden = !row;
  const visible = rows.filter((other) => !other.element.hidden);
  container.classList.toggle("crowded", visible.length > CROWDED);
  if (row) fit(map, places(row.drive));
  else if (visible.length) fit(map, visible.flatMap(({ drive }) => drive.stops.map((stop) => stop.at)));
  detail = (row ? driveLayer(row.drive) : airports).addTo(map);
  row?.element.scrollIntoView({ block: "nearest" });
}

function applyFilter() {
  const words = searchable(filter.value).split(/\s+/);
  for (const { element, trace, text } of rows) {
    element.hidden = !words.every((word) => text.includes(word));
    if (element.hidden) trace.remove();
    else trace.addTo(map);
  }
  document.getElementById("no-drive-found").hidden = rows.some((row) => !row.element.hidden);
  select(selected && !selected.element.hidden ? selected : null);
}

select(rows.find((row) => `#${row.element.id}` === location.hash) ?? null);
for (const row of rows) {
  row.trace.on("click", () => select(row));
  row.element.addEventListener("toggle", () => {
    if (row.element.open !== (row === selected)) select(row.element.open ? row : null);
  });
}
filter.addEventListener("input", applyFilter);
showAll.addEventListener("click", () => select(null));
// Opening an alert above the board changes the map's height.
new ResizeObserver(() => map.invalidateSize()).observe(container);
applyFilter();
