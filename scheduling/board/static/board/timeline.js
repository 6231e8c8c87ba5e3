// The drives by carrier. A row is as one vehicle could do them; firms choose their own.
import { arrange, icon, make, recycler, say, typeName } from "./dom.js";
import { day, matches, names, on, route, select, selected } from "./state.js";

const ZOOMS = [1, 1.5, 2.25, 3.5, 5, 8];
// Narrower, and a short ride cannot be hit.
const LEAST_HOUR_PX = 26;
const LABEL_PX = 44;
const timeline = document.getElementById("timeline");
const sheet = timeline.appendChild(make("div", "sheet"));
const built = recycler();
let boxes = new Map();
let rows = [];
let zoom = 0;
let hourPx = 0;
let paneWidth = timeline.clientWidth;

const first = () => day.data.hours[0][0];
const length = () => day.data.hours.at(-1)[0] - first() || 60;

export function minutesPerPixel() {
  return length() / timeline.querySelector(".track").clientWidth;
}

function placed(node, start, end, from, whole) {
  node.style.left = `${(100 * (start - from)) / whole}%`;
  node.style.width = `${(100 * (end - start)) / whole}%`;
  return node;
}

function rideBar(ride) {
  const [lead, ...others] = ride.bookings;
  // Only what fits: cutting off hundreds of labels would make the browser slow to draw.
  const room = (hourPx * (ride.end - ride.start)) / 60;
  const count = others.length && room >= 8 ? `${ride.bookings.length}` : "";
  const arrow = room >= (count ? 20 : 13) ? (lead.direction === "to" ? "↗" : "↘") : "";
  const bar = make("div", others.length ? "ride shared" : "ride", count + arrow, room >= 60 && make("span", "", names(ride.bookings)));
  bar.title = ride.bookings.map((b) => `${b.pickup.clock} ${b.name} · ${route(b)}`).join("\n");
  bar.classList.toggle("outdated", ride.bookings.some((booking) => booking.since));
  bar.dataset.ride = lead.reference;
  return bar;
}

function driveBox(drive) {
  const pinned = drive.pinned || drive.bookings.some((booking) => booking.pinned);
  const marks = [pinned && "pinned", drive.flagged && "flagged", drive.declined && "declined", drive.fragile && "fragile", ...drive.progress].filter(Boolean);
  const { number, carrier, vehicle, leaves, back, stops, bookings } = drive;
  const shown = [stops.map((stop) => [stop.time, stop.idle, stop.references]), bookings.map((b) => [b.name, b.place, b.since])];
  const box = built.get([number, carrier, vehicle, leaves, back, marks, shown, first(), length(), hourPx], () => newBox(drive, marks));
  boxes.set(drive, box);
  return box;
}

function newBox(drive, marks) {
  const within = (node, start, end) => placed(node, start, end, drive.leaves, drive.back - drive.leaves || 1);
  const box = make("div", `drive ${marks.join(" ")}`, make("span", "label", `${drive.number}`, ...marks.map(icon)));
  for (const ride of drive.rides) {
    const { idle } = ride.stops[0];
    if (idle >= 1) {
      const wait = within(make("div", "waiting"), ride.start - idle, ride.start);
      wait.title = say("waits", { minutes: Math.round(idle) });
      box.append(wait);
    }
    box.append(within(rideBar(ride), ride.start, ride.end));
  }
  box.title = box.ariaLabel = `${say("drive", drive)} · ${drive.carrier}, ${typeName(drive.vehicle)} · ${drive.stops[0].clock}–${drive.stops.at(-1).clock}`;
  if (drive.fragile) box.title = box.ariaLabel = `${box.title} · ${say("fragile")}`;
  Object.assign(box, { id: `timeline-${drive.number}`, role: "option", ariaSelected: "false" });
  box.dataset.drive = drive.number;
  return placed(box, drive.leaves, drive.back, first(), length());
}

function packed(drives) {
  const found = [];
  for (const drive of drives.toSorted((a, b) => a.vehicle.localeCompare(b.vehicle) || a.leaves - b.leaves || a.number - b.number)) {
    const free = found.find((row) => row[0].vehicle === drive.vehicle && row.at(-1).back <= drive.leaves + 0.02);
    if (free) free.push(drive);
    else found.push([drive]);
  }
  return found;
}

function line(drives, index) {
  const [{ carrier, vehicle }] = drives;
  const node = built.get(["row", carrier, vehicle, index], () => make("div", "row", make("span", "vehicle", typeName(vehicle)), make("div", "track")));
  node.dataset.vehicle = vehicle;
  arrange(node.lastChild, drives.map(driveBox));
  return node;
}

function lane(carrier) {
  const drives = day.data.drives.filter((drive) => drive.carrier === carrier);
  const own = packed(drives);
  rows.push(...own);
  const counts = say("lane", { drives: drives.length, vehicles: own.length });
  const title = () => make("div", "carrier", make("span", "", make("strong", "", carrier), make("span", "muted", counts)));
  const node = built.get(["lane", carrier], () => Object.assign(make("div", "lane"), { role: "group", ariaLabel: carrier }));
  node.dataset.carrier = carrier;
  return arrange(node, [built.get(["title", carrier, counts], title), ...own.map(line)]);
}

function draw() {
  const hours = length() / 60;
  const fitting = Math.floor((paneWidth - LABEL_PX) / hours);
  hourPx = Math.max(LEAST_HOUR_PX, fitting) * ZOOMS[zoom];
  timeline.style.setProperty("--hour", `${hourPx}px`);
  timeline.style.setProperty("--hours", hours);
  timeline.classList.toggle("tight", hourPx < 44);
  timeline.classList.toggle("zoomed", zoom > 0);
  timeline.parentElement.classList.toggle("has-outdated", day.data.bookings.some((booking) => booking.since));
  [boxes, rows] = [new Map(), []];
  const scale = built.get(day.data.hours, () => {
    const labels = day.data.hours.slice(0, -1).map(([, text]) => make("span", "", text));
    return Object.assign(make("div", "hours", ...labels), { ariaHidden: "true" });
  });
  arrange(sheet, [scale, ...day.data.carriers.map(lane)]);
  built.done();
  applyFilter();
  mark();
}

function mark() {
  timeline.querySelector('[aria-selected="true"]')?.setAttribute("aria-selected", "false");
  timeline.querySelector(".ride.selected")?.classList.remove("selected");
  const box = boxes.get(selected.drive);
  box?.setAttribute("aria-selected", "true");
  box?.querySelectorAll(".ride")[selected.drive.rides.indexOf(selected.booking?.ride)]?.classList.add("selected");
  timeline.setAttribute("aria-activedescendant", box?.id ?? "");
}

export function zoomBy(steps) {
  const middle = (timeline.scrollLeft + timeline.clientWidth / 2) / timeline.scrollWidth;
  zoom = Math.max(0, Math.min(ZOOMS.length - 1, zoom + steps));
  draw();
  timeline.scrollLeft = middle * timeline.scrollWidth - timeline.clientWidth / 2;
  reveal(selected.drive);
}

function reveal(drive) {
  boxes.get(drive)?.scrollIntoView({ block: "nearest", inline: "nearest", container: "nearest" });
}

function applyFilter() {
  for (const [drive, box] of boxes) box.classList.toggle("dimmed", !matches(drive));
}

on("load", draw);
on("mark", draw);
on("filter", () => {
  applyFilter();
  reveal(rows.flat().find(matches));
});
let revealed = null;
on("select", (again) => {
  mark();
  // A planner who has scrolled away is brought back only if the selection has moved.
  const where = selected.drive && `${selected.drive.number} ${selected.drive.carrier}`;
  if (!again || where !== revealed) reveal(selected.drive);
  revealed = where;
});

function neighbour(key) {
  const { drive } = selected;
  const at = rows.findIndex((row) => row.includes(drive));
  if (at < 0) return rows[0]?.[0];
  if (key === "ArrowLeft" || key === "ArrowRight") return rows[at][rows[at].indexOf(drive) + (key === "ArrowLeft" ? -1 : 1)];
  const away = (other) => Math.abs(other.leaves - drive.leaves);
  return rows[at + (key === "ArrowUp" ? -1 : 1)]?.toSorted((a, b) => away(a) - away(b))[0];
}

timeline.addEventListener("keydown", (event) => {
  if (!event.key.startsWith("Arrow")) return;
  event.preventDefault();
  const drive = neighbour(event.key);
  if (drive) select({ drive: drive.number });
});
new ResizeObserver(() => {
  if (!timeline.clientWidth || timeline.clientWidth === paneWidth) return;
  paneWidth = timeline.clientWidth;
  draw();
}).observe(timeline);
