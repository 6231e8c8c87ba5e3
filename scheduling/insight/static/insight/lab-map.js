// One map for all added depots. It moves to the one that is being placed.
import { createMap, element } from "../tinkerplan/map/base.js";

const depots = JSON.parse(document.getElementById("map-data").textContent);
const frame = document.getElementById("depot-map");
const away = frame.parentElement;
const NETHERLANDS = [[51.3, 3.9], [53, 6.7]];
let map, marker, field;

const icon = (kind) => L.divIcon({ html: element("span", "", `pin depot ${kind}`), className: "", iconSize: [0, 0] });

function write({ lat, lng }) {
  field.value = `${lat.toFixed(5)}, ${lng.toFixed(5)}`;
  read();
}

function read() {
  const at = field.value.match(/-?\d+[.,]\d+/g)?.map((text) => Number(text.replace(",", ".")));
  if (at?.length !== 2 || Math.abs(at[0]) > 85 || Math.abs(at[1]) > 180) return marker.remove();
  marker.setLatLng(at).addTo(map);
  map.panInside(at, { padding: [20, 20], animate: false });
}

function start() {
  map = createMap(document.getElementById("map"), { scrollWheelZoom: false });
  map.fitBounds(depots.length ? depots.map(({ at }) => at) : NETHERLANDS, { padding: [50, 50], maxZoom: 8.5 });
  for (const { name, at } of depots) {
    L.marker(at, { icon: icon(""), keyboard: false }).bindTooltip(element("span", name)).addTo(map);
  }
  marker = L.marker([0, 0], { icon: icon("added"), draggable: true, keyboard: false, zIndexOffset: 1000 });
  marker.on("dragend", () => write(marker.getLatLng().wrap()));
  map.on("click", ({ latlng }) => write(latlng.wrap()));
  document.addEventListener("input", ({ target }) => target === field && read());
}

export function placeOnMap(depot) {
  depot.append(frame);
  field = depot.querySelector("[name$='-at']");
  if (!map) start();
  map.invalidateSize();
  read();
  frame.scrollIntoView({ block: "nearest" });
}

export function putMapAway(from) {
  if (from.contains(frame)) away.append(frame);
}
