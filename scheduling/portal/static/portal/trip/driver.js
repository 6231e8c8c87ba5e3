// The driver's page: shows a tap at once, sends it until it arrives, and asks for changes.
import { holdFocus } from "../../tinkerplan/focus.js";
import { markChanges } from "./changes.js";
import { closeSign, openSign } from "./sign.js";
import * as taps from "./taps.js";

const POLL_MS = 20_000;
const RETRY_MS = 4_000;
const PATIENCE_MS = 12_000;
// The second half of a double tap must not land on whatever takes the button's place.
const SETTLE_MS = 500;
const byId = (id) => document.getElementById(id);
const page = byId("driver");
const steps = () => [...document.querySelectorAll("[data-step]")];
const about = (tap) => steps().find((step) => step.dataset.step === tap.step)?.dataset;
let timer = null;
let busy = false;
let postponed = null;

function draw() {
  const done = new Map(steps().map(({ dataset }) => [dataset.step, "recorded" in dataset]));
  const waiting = taps.waiting();
  for (const tap of waiting) done.set(tap.step, !tap.undo);
  for (const step of steps()) {
    const name = step.dataset.step;
    step.hidden = !done.get(name) && step.dataset.closedBy.split(" ").some((other) => done.get(other));
    step.querySelector(".to-do").hidden = done.get(name);
    step.querySelector(".done").hidden = !done.get(name);
    step.classList.toggle("unsent", waiting.some((tap) => tap.step === name));
  }
}

function show(html) {
  const fresh = Object.assign(document.createElement("template"), { innerHTML: html }).content.firstElementChild;
  // Only a change to the drive takes down a sign that is being held up.
  postponed = openSign() && fresh.dataset.seen === byId("sheet").dataset.seen ? html : null;
  if (postponed) return;
  const giveBack = holdFocus();
  const asking = [...page.querySelectorAll(".undo[open]")].map((undo) => undo.id);
  closeSign();
  byId("sheet").replaceWith(fresh);
  for (const id of asking) byId(id)?.setAttribute("open", "");
  draw();
  markChanges();
  giveBack();
}

function refuse(tap, why) {
  const notice = byId("refused");
  const text = notice.querySelector("span");
  const line = [about(tap)?.label, why].filter(Boolean).join(": ");
  text.textContent = notice.hidden ? line : `${text.textContent} ${line}`;
  notice.hidden = false;
}

// The taps stay on the phone, for a new link to send.
function die() {
  const unsent = new Map(taps.waiting().map((tap) => [tap.step, tap]));
  for (const tap of unsent.values()) {
    if (tap.undo || !about(tap)) continue;
    const line = `${new Date(tap.at).toLocaleTimeString("en-GB", { timeStyle: "short" })} ${about(tap).label}`;
    byId("unsent").querySelector("ul").append(Object.assign(document.createElement("li"), { textContent: line }));
    byId("unsent").hidden = false;
  }
  closeSign();
  byId("sheet").remove();
  page.querySelector(".notices").remove();
  byId("dead").hidden = false;
}

// Nothing if the link no longer works. Any other answer than ours throws, and is tried again.
async function ask(url, options) {
  const stop = new AbortController();
  const patience = setTimeout(() => stop.abort(), PATIENCE_MS);
  try {
    const response = await fetch(url, { ...options, headers: { Accept: "application/json" }, signal: stop.signal });
    const news = await response.json();
    if (typeof news.works !== "boolean") throw new Error(`${response.status}`);
    return news.works ? news : null;
  } finally {
    clearTimeout(patience);
  }
}

// One request at a time, so that taps arrive in the order in which they were made.
async function sync() {
  if (busy || !byId("sheet")) return;
  busy = true;
  clearTimeout(timer);
  let pause = POLL_MS;
  try {
    do {
      const [tap] = taps.waiting();
      if (!tap && document.hidden) break;
      const news = await (tap
        ? ask(page.dataset.tap, { method: "POST", body: taps.fields(tap) })
        : ask(`${page.dataset.state}?stamp=${byId("sheet").dataset.stamp}`));
      if (!news) return die();
      if (tap) taps.remove(tap);
      if (news.refusal) refuse(tap, news.refusal);
      if (news.html) show(news.html);
      byId("offline").hidden = true;
    } while (taps.waiting().length);
  } catch {
    byId("offline").hidden = false;
    pause = RETRY_MS;
  } finally {
    busy = false;
  }
  timer = setTimeout(sync, pause);
}

page.addEventListener("submit", (event) => {
  event.preventDefault();
  const step = event.target.closest("[data-step]");
  taps.add(step.dataset.step, event.target.matches(".done"));
  step.querySelector(".undo")?.removeAttribute("open");
  draw();
  step.querySelector("form:not([hidden]) :is(summary, button)")?.focus({ preventScroll: true });
  page.classList.add("settling");
  setTimeout(() => page.classList.remove("settling"), SETTLE_MS);
  sync();
});
byId("refused").querySelector("button").addEventListener("click", () => (byId("refused").hidden = true));
addEventListener("hashchange", () => postponed && byId("sheet") && show(postponed));
addEventListener("online", sync);
document.addEventListener("visibilitychange", sync);

page.classList.add("scripted");
draw();
markChanges();
if (taps.waiting().length) sync();
else timer = setTimeout(sync, POLL_MS);
