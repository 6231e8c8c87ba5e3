// The day as the server gave it, what is selected and what is searched for. All views follow this.
import { fill, matcher, searchable, settings, typeName } from "./dom.js";
import { get } from "./server.js";

export const day = { data: null, drives: new Map(), bookings: new Map(), editable: false };
export const selected = { booking: null, drive: null };
const listeners = { load: [], select: [], filter: [], mark: [] };
let filter = () => true;
// The numbers of the drives that the chosen delay would break.
let fragile = new Set();

export function on(event, listener) {
  listeners[event].push(listener);
}

function tell(event, ...details) {
  for (const listener of listeners[event]) listener(...details);
}

function link(drive) {
  drive.rides = [];
  drive.declined = day.data.declined.includes(drive.number);
  drive.fragile = fragile.has(drive.number);
  drive.progress = day.data.trips[drive.number] ?? [];
  for (const stop of drive.stops) {
    const ride = (drive.rides[stop.ride - 1] ??= { drive, start: stop.time, stops: [], bookings: [] });
    stop.bookings = stop.references.map((reference) => day.bookings.get(reference));
    ride.stops.push(stop);
    ride.end = stop.leaves;
    for (const booking of stop.pickup ? stop.bookings : []) {
      Object.assign(booking, { drive, ride, pickup: stop });
      ride.bookings.push(booking);
    }
  }
  drive.bookings = drive.rides.flatMap((ride) => ride.bookings);
}

export function textOf(booking) {
  const { reference, name, place, airport, more, drive } = booking;
  const where = drive ? `${drive.carrier} ${typeName(drive.vehicle)} #${drive.number}.` : "";
  return (booking.text ??= searchable(`${reference} ${name} ${place} ${airport} ${more} ${where}`));
}

// With `settled`, the drives are known to be those already on the screen.
export function load(data, { settled = false } = {}) {
  const pinned = new Set(data.pinnedRides.flat());
  Object.assign(day, { data, editable: data.version === data.current && !data.erased });
  day.bookings = new Map(data.bookings.map((booking) => [booking.reference, booking]));
  day.drives = new Map(data.drives.map((drive) => [drive.number, drive]));
  for (const booking of data.bookings) {
    Object.assign(booking, { drive: null, ride: null, pickup: null, text: null, pinned: pinned.has(booking.reference) });
  }
  data.drives.forEach(link);
  for (const booking of data.bookings) booking.matches = filter(booking);
  settings.stamp = data.stamp;
  for (const [name, html] of Object.entries(data.parts ?? {})) {
    fill(document.querySelector(`[data-part="${name}"]`), html);
  }
  tell("load");
  select({ booking: selected.booking?.reference, drive: selected.drive?.number }, { again: true, settled });
  document.getElementById("board").dataset.version = data.version;
}

// An edit's own drives. The figures and what needs attention follow with `refresh`.
export function patch({ drives, gone, ...rest }) {
  const replaced = new Set([...gone, ...drives.map((drive) => drive.number)]);
  const kept = day.data.drives.filter((drive) => !replaced.has(drive.number));
  const declined = day.data.declined.filter((number) => !replaced.has(number));
  load({ ...day.data, ...rest, declined, drives: [...kept, ...drives], parts: null });
}

// `wanted` says whether the answer may still be shown when it comes.
export async function refresh({ wanted = () => true, afterPatch = false } = {}) {
  const before = day.data;
  const data = await (await get(settings.data)).json();
  if (day.data === before && wanted()) load(data, { settled: afterPatch && data.version === before.version });
}

// A booking is selected with its drive. `again` is for the same selection in a new version.
export function select({ booking, drive } = {}, { again = false, settled = false } = {}) {
  selected.booking = day.bookings.get(booking) ?? null;
  selected.drive = (selected.booking ? selected.booking.drive : day.drives.get(Number(drive))) ?? null;
  tell("select", again, settled);
}

const KINDS = {
  "": () => true,
  shared: ({ ride }) => ride?.bookings.length > 1,
  alone: ({ ride }) => ride?.bookings.length === 1,
  pinned: ({ pinned, drive }) => pinned || Boolean(drive?.pinned),
  flagged: ({ drive }) => Boolean(drive?.flagged),
  fragile: ({ drive }) => Boolean(drive?.fragile),
  unplanned: ({ drive }) => !drive,
};

export function search(query, kind) {
  // “#12” is drive 12, and not drive 120.
  const matches = matcher(query.replace(/#\d+/g, "$&."));
  filter = (booking) => KINDS[kind](booking) && matches(textOf(booking));
  for (const booking of day.bookings.values()) booking.matches = filter(booking);
  tell("filter");
}

export function markFragile(numbers) {
  fragile = new Set(numbers);
  for (const drive of day.drives.values()) drive.fragile = fragile.has(drive.number);
  for (const booking of day.bookings.values()) booking.matches = filter(booking);
  tell("mark");
}

export function matches(drive) {
  return drive.bookings.some((booking) => booking.matches);
}

export function route(booking) {
  const ends = [booking.place, booking.airport];
  return (booking.direction === "to" ? ends : ends.reverse()).join(" → ");
}

export function names(bookings) {
  return bookings.map((booking) => booking.name).join(", ");
}
