// What it means to drop one thing on another: a command, its words, and the element to light up.
import { say, typeName } from "./dom.js";
import { day, names, selected } from "./state.js";
import { minutesPerPixel } from "./timeline.js";

const SHIFT_STEP_MINUTES = 5;

// A booking, a ride, a drive or a stop.
export function grabbed(target) {
  const node = target.closest("[data-booking], .ride, .drive, [data-stop]");
  if (!node || target.closest(".nudge")) return null;
  const { booking, ride, drive, stop } = node.dataset;
  if (stop) return { kind: "stop", node, stop: Number(stop), label: node.querySelector("time").textContent };
  if (drive) {
    const { bookings } = day.drives.get(Number(drive));
    return { kind: "drive", node, bookings, label: say("drive", { number: drive }) };
  }
  const bookings = booking ? [day.bookings.get(booking)] : day.bookings.get(ride).ride.bookings;
  return { kind: booking ? "booking" : "ride", node, bookings, label: names(bookings) };
}

function drop(node, words, target, command) {
  return { node, text: say(words, { target }), command };
}

function onStop({ stop }, target) {
  const node = target.closest("[data-stop]");
  if (!node || Number(node.dataset.stop) === stop) return null;
  const order = selected.drive.stops.map((_, position) => position).filter((position) => position !== stop);
  order.splice(Number(node.dataset.stop), 0, stop);
  return drop(node, "dropReorder", "", { action: "reorder", booking: selected.drive.bookings[0].reference, order });
}

function isWholeRide({ bookings }) {
  return bookings.length >= bookings[0].ride?.bookings.length;
}

function onZone(source, node) {
  const [{ reference: booking, drive }] = source.bookings;
  if (node.dataset.zone === "pin") {
    return drive && drop(node, "dropPin", "", { action: "pin", booking, what: source.kind === "drive" ? "drive" : "ride" });
  }
  if (!drive) return drop(node, "ownDrive", "", { action: "move", bookings: [booking] });
  if (!isWholeRide(source)) return drop(node, "dropSplit", "", { action: "split", bookings: [booking] });
  return source.bookings.length < drive.bookings.length && drop(node, "dropUnmatch", "", { action: "unmatch", booking });
}

function onDrive(source, node, drive) {
  const whole = isWholeRide(source);
  if (!drive || (whole && drive === source.bookings[0].drive)) return null;
  const command = { action: whole ? "match" : "move", bookings: source.references, onto: drive.bookings[0].reference };
  return drop(node, whole ? "dropMatch" : "dropMove", say("drive", drive), command);
}

function onBooking(source, node, other) {
  const [lead] = source.bookings;
  if (source.bookings.includes(other)) return null;
  if (lead.ride && other.ride === lead.ride) {
    return drop(node, "dropApart", other.name, { action: "keep_apart", booking: lead.reference, other: other.reference });
  }
  if (source.kind === "drive" || other.direction !== lead.direction) return onDrive(source, node.closest(".drive") ?? node, other.drive);
  return drop(node, "dropCombine", names(other.ride?.bookings ?? [other]), { action: "combine", bookings: source.references, onto: other.reference });
}

function onLane(source, lane, row) {
  const [{ reference: booking, drive }] = source.bookings;
  const { carrier } = lane.dataset;
  const node = lane.querySelector(".carrier");
  if (source.bookings.length === drive?.bookings.length) {
    if (carrier !== drive.carrier) return drop(node, "dropAssign", carrier, { action: "assign", booking, carrier });
    const vehicle = row?.dataset.vehicle ?? drive.vehicle;
    return vehicle !== drive.vehicle && drop(row, "dropAssign", `${carrier}, ${typeName(vehicle)}`, { action: "assign", booking, carrier, vehicle });
  }
  const command = isWholeRide(source) ? { action: "unmatch", booking } : { action: "move", bookings: source.references };
  return drop(node, "dropAlone", carrier, { ...command, carrier });
}

function shifted(source, pixels) {
  const minutes = Math.round((pixels * minutesPerPixel()) / SHIFT_STEP_MINUTES) * SHIFT_STEP_MINUTES;
  const command = { action: "shift", booking: source.references[0], minutes };
  return minutes && drop(source.node, "dropShift", minutes > 0 ? `+${minutes}` : `−${-minutes}`, command);
}

// `pixels` is how far the pointer has gone along the timeline.
export function dropped(thing, target, pixels) {
  if (thing.kind === "stop") return onStop(thing, target);
  const source = { ...thing, references: thing.bookings.map((booking) => booking.reference) };
  const [zone, lane, row, box] = ["[data-zone]", ".lane", ".row", ".drive"].map((part) => target.closest(part));
  if (zone) return onZone(source, zone);
  const node = target.closest("[data-booking], [data-ride]");
  const other = node && day.bookings.get(node.dataset.booking ?? node.dataset.ride);
  if (source.kind === "ride" && row?.contains(source.node) && (!box || box.contains(source.node))) {
    const joins = other && other.ride !== source.bookings[0].ride && other.direction === source.bookings[0].direction;
    if (!joins) return shifted(source, pixels);
  }
  if (other) return onBooking(source, node, other);
  if (box) return onDrive(source, box, day.drives.get(Number(box.dataset.drive)));
  return lane && onLane(source, lane, row);
}
