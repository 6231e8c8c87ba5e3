// A booking's place on the map. Where the page has the form for it, the pin can be moved.
import { createMap, element } from "../tinkerplan/map/base.js";

const STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const { at } = JSON.parse(document.getElementById("map-data").textContent);
const container = document.getElementById("map");
const form = document.getElementById("pin");
// The built-in outline has only towns, so closer in it shows nothing.
const zoom = document.getElementById("map-settings").dataset.tiles ? 15 : 11;
const map = createMap(container, { scrollWheelZoom: false }).setView(at, zoom);
const icon = L.divIcon({ html: element("span", ""), className: "home-pin", iconSize: [28, 28], iconAnchor: [14, 34] });
const marker = L.marker(at, { icon, draggable: Boolean(form), autoPan: true, title: container.dataset.pin }).addTo(map);

function moved() {
  document.getElementById("moved").hidden = false;
}

function write() {
  const { lat, lng } = marker.getLatLng().wrap();
  form.elements.coordinates.value = `${lat.toFixed(6)}, ${lng.toFixed(6)}`;
  moved();
}

function moveTo(place) {
  marker.setLatLng(place);
  map.panInside(place, { padding: [40, 40], animate: false });
}

if (form) {
  marker.on("drag dragend", write);
  marker.getElement().addEventListener("keydown", (event) => {
    if (event.key === "Enter") form.requestSubmit();
    if (!(event.key in STEPS)) return;
    event.preventDefault();
    event.stopPropagation();
    const step = L.point(STEPS[event.key]).multiplyBy(event.shiftKey ? 25 : 5);
    moveTo(map.unproject(map.project(marker.getLatLng()).add(step)));
    write();
  });
  form.elements.coordinates.addEventListener("input", ({ target }) => {
    const degrees = target.value.match(/-?\d+[.,]\d+/g)?.map((text) => Number(text.replace(",", ".")));
    if (degrees?.length === 2 && Math.abs(degrees[0]) <= 85 && Math.abs(degrees[1]) <= 180) moveTo(degrees);
    moved();
  });
}
