// Where a file's bookings were placed.
import { createMap, element } from "../tinkerplan/map/base.js";

const { points, airports } = JSON.parse(document.getElementById("map-data").textContent);
const map = createMap(document.getElementById("map"), { scrollWheelZoom: false, dragging: !L.Browser.mobile });
map.fitBounds([...points, ...airports].map(({ at }) => at), { padding: [30, 30], maxZoom: 11 });

function popup(lines) {
  const box = element("div", "");
  box.append(...lines.map((line) => element("div", line)));
  return box;
}

// Those in doubt come first, and are drawn last.
for (const { at, kind, lines } of [...points].reverse()) {
  const tone = { doubt: "doubt", town: "rough" }[kind] ?? "";
  const radius = points.length > 300 && !tone ? 3 : 6;
  L.circleMarker(at, { radius, className: `spot ${tone}` }).bindPopup(() => popup(lines)).addTo(map);
}
for (const { at, code } of airports) {
  const icon = L.divIcon({ html: element("span", code, "pin code airport"), className: "", iconSize: [0, 0] });
  L.marker(at, { icon, interactive: false, keyboard: false }).addTo(map);
}
