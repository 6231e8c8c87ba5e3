// Bookings by grid cell, with the depots and airports (see demand/mapping.py).
import { createMap, element } from "../tinkerplan/map/base.js";

const { size, cells, depots, airports, view } = JSON.parse(document.getElementById("map-data").textContent);
const container = document.getElementById("map");
const shades = [...document.querySelectorAll(".demand-legend .shade")].map((shade) => getComputedStyle(shade).color);
const bounds = L.latLngBounds([...view, ...[...depots, ...airports].map(({ at }) => at)]);
const map = createMap(container, { scrollWheelZoom: false }).fitBounds(bounds, { padding: [24, 24], maxZoom: 11 });

function popup([title, ...lines]) {
  const content = element("div", "");
  content.append(element("strong", title), ...lines.map((line) => element("div", line)));
  return content;
}

// There may be thousands. Their outline keeps them in sight when the map is far out.
const renderer = L.canvas({ tolerance: 3 });
for (const [south, west, count, shade] of cells) {
  const corners = [[south, west], [south + size[0], west + size[1]]];
  L.rectangle(corners, { renderer, color: shades[shade], weight: 1, fillOpacity: 0.85 })
    .bindPopup(() => popup([container.dataset.cell, count.toLocaleString(document.documentElement.lang)]))
    .addTo(map);
}

function addPin({ at, lines, code = "" }, className, zIndexOffset = 0) {
  const icon = L.divIcon({ html: element("span", code, className), className: "", iconSize: [0, 0] });
  L.marker(at, { icon, title: lines[0], riseOnHover: true, zIndexOffset }).bindPopup(popup(lines)).addTo(map);
}
airports.forEach((airport) => addPin(airport, "pin airport code"));
// On top, since an airport's pin is large enough to hide one.
depots.forEach((depot) => addPin(depot, "pin depot", 1000));
