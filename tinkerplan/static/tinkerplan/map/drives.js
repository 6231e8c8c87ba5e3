// Drives as map layers, from the data of scheduling/plans/display_map.py.
import { element } from "./base.js";

export const drives = JSON.parse(document.getElementById("map-data").textContent);

export function fit(map, points) {
  map.fitBounds(points, { padding: [36, 36], maxZoom: 12, animate: false });
}

export function places(drive) {
  return [drive.depot, ...drive.stops].map((place) => place.at);
}

function groups(items, key) {
  const found = new Map();
  for (const item of items) found.set(key(item), [...(found.get(key(item)) ?? []), item]);
  return [...found.values()];
}

function pin(at, text, className, options = {}) {
  const html = element("span", text, `pin ${className}`);
  return L.marker(at, { icon: L.divIcon({ html, className: "", iconSize: [0, 0] }), ...options });
}

function popup(stops) {
  const content = element("div", "");
  for (const { lines: [title, ...rest] } of stops) {
    content.append(element("strong", title), ...rest.map((line) => element("div", line)));
  }
  return content;
}

// One drive in full: depot, loaded and empty legs, and numbered stops.
export function driveLayer(drive) {
  const layer = L.layerGroup();
  const route = [drive.depot, ...drive.stops, drive.depot];
  route.slice(1).forEach((to, i) => {
    const className = to.ride && to.ride === route[i].ride ? "leg" : "leg unloaded";
    L.polyline([route[i].at, to.at], { className, interactive: false }).addTo(layer);
  });
  pin(drive.depot.at, "", "depot", { title: drive.depot.lines[0] })
    .bindPopup(popup([drive.depot]))
    .addTo(layer);
  // Stops at one place share a pin, or one would hide the other.
  for (const stops of groups(drive.stops, (stop) => String(stop.at))) {
    const { at, airport } = stops[0];
    const text = `${stops.map((stop) => stop.number).join(", ")} ${airport}`.trim();
    pin(at, text, airport ? "stop airport" : "stop", { zIndexOffset: 1000 })
      .bindPopup(popup(stops))
      .addTo(layer);
  }
  return layer;
}

// One drive among many: only its rides, and a dot for each address.
export function traceLayer(drive) {
  const className = `trace ${drive.kind}`;
  const rides = groups(drive.stops, (stop) => stop.ride).map((ride) => ride.map((stop) => stop.at));
  const dots = drive.stops
    .filter((stop) => !stop.airport)
    .map((stop) => L.circleMarker(stop.at, { radius: 4, className: `${className} dot` }));
  return L.featureGroup([L.polyline(rides, { className }), ...dots])
    .bindTooltip(() => element("span", drive.title), { sticky: true });
}

export function airportLayer(shown) {
  const stops = shown.flatMap((drive) => drive.stops).filter((stop) => stop.airport);
  const airports = new Map(stops.map((stop) => [stop.airport, stop.at]));
  const options = { interactive: false, keyboard: false };
  return L.layerGroup([...airports].map(([code, at]) => pin(at, code, "airport code", options)));
}
