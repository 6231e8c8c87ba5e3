// Finishing a command without the mouse: with which ride, into which drive, or at what time.
import { ask, dialog, show } from "./dialog.js";
import { make, matcher, say, typeName } from "./dom.js";
import { day, names, route, textOf } from "./state.js";

const MOST_SHOWN = 40;

function opened(template, title) {
  const content = document.getElementById(template).content.cloneNode(true);
  content.querySelector("h2").textContent = title;
  return content;
}

function bookingChoices(subject, key, wanted) {
  const others = day.data.bookings.filter((other) => other.direction === subject.direction && other !== subject && wanted(other));
  const near = (other) => Math.hypot(other.at[0] - subject.at[0], 0.6 * (other.at[1] - subject.at[1]));
  return others.map((other) => ({
    // A degree is about an hour and a half by road. A ride's own customers come first.
    rank: subject.ride && other.ride === subject.ride ? -1 : Math.abs(other.due - subject.due) + 90 * near(other),
    text: textOf(other),
    title: `${other.name} · ${other.reference}`,
    detail: `${route(other)} · ${other.dueClock} · ${other.drive ? say("drive", other.drive) : say("unplanned")}`,
    values: { [key]: other.reference },
  }));
}

function driveChoices(command, subject) {
  const { start = subject.due, end = subject.due } = subject.ride ?? {};
  const whole = subject.ride?.bookings.every((booking) => command.bookings.includes(booking.reference));
  const found = day.data.drives.filter((drive) => !(whole && drive === subject.drive)).map((drive) => {
    const gaps = drive.rides.map((ride) => Math.max(ride.start - end, start - ride.end));
    const gap = Math.min(...gaps);
    return {
      // A drive that is busy at that time comes after those that are not.
      rank: gap < 0 ? 1e4 - gap : gap,
      text: drive.bookings.map(textOf).join(" "),
      title: `${say("drive", drive)} · ${drive.carrier}, ${typeName(drive.vehicle)}`,
      detail: `${drive.stops[0].clock}–${drive.stops.at(-1).clock} · ${names(drive.bookings)}`,
      values: { onto: drive.bookings[0].reference },
    };
  });
  const own = { rank: -Infinity, text: "", title: say("ownDrive"), detail: say("cheapest"), values: {} };
  return command.action === "move" ? [own, ...found] : found;
}

function pickTime(command, subject, title) {
  show(opened("shifter", title));
  const form = dialog.querySelector("form");
  form.time.value = subject.pickup.clock.match(/\d\d:\d\d/)[0];
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    ask({ ...command, time: form.time.value });
  });
}

export function pick(kind, command, title) {
  const subject = day.bookings.get(command.booking ?? command.bookings[0]);
  if (kind === "time") return pickTime(command, subject, title);
  const choices = {
    ride: () => bookingChoices(subject, "onto", (other) => !other.ride || other.ride !== subject.ride),
    other: () => bookingChoices(subject, "other", () => true),
    drive: () => driveChoices(command, subject),
  }[kind]().sort((a, b) => a.rank - b.rank);

  show(opened("picker", title));
  const [box, list] = [dialog.querySelector("input"), dialog.querySelector(".choices")];
  function draw() {
    const matches = matcher(box.value);
    const buttons = choices.filter(({ text }) => matches(text)).slice(0, MOST_SHOWN).map((choice) => {
      const button = make("button", "option", make("span", "", choice.title), make("span", "muted wide", choice.detail));
      button.addEventListener("click", () => ask({ ...command, ...choice.values }));
      return button;
    });
    list.replaceChildren(...(buttons.length ? buttons : [make("p", "muted", say("noChoice"))]));
  }
  box.addEventListener("input", draw);
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== "ArrowDown") return;
    event.preventDefault();
    list.querySelector("button")?.[event.key === "Enter" ? "click" : "focus"]();
  });
  list.addEventListener("keydown", (event) => {
    const next = { ArrowDown: event.target.nextElementSibling, ArrowUp: event.target.previousElementSibling ?? box }[event.key];
    if (next) event.preventDefault();
    next?.focus();
  });
  draw();
}
