// Small helps for building the page. Text only ever goes in as text.
import { holdFocus } from "../tinkerplan/focus.js";

export const settings = document.getElementById("board-settings").dataset;

export function make(tag, className = "", ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

export function say(key, values = {}) {
  const text = document.getElementById("words").dataset[key];
  return text.replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

// A vehicle type's name for people. Commands take the name itself.
export const typeName = (name) => document.getElementById("words").dataset[{ car: "typeCar", bus: "typeBus" }[name]] ?? name;

export function icon(kind) {
  const node = make("span", `icon ${kind}`);
  node.title = node.ariaLabel = say(kind);
  node.role = "img";
  return node;
}

// Keeps what was built last time for as long as it is asked for again. Building a whole day anew
// after each edit would take the browser longer than the edit takes the server.
export function recycler() {
  let [last, next] = [new Map(), new Map()];
  return {
    get(key, build) {
      const text = JSON.stringify(key);
      if (!next.has(text)) next.set(text, last.get(text) ?? build());
      return next.get(text);
    },
    // What was not asked for since the last call.
    done() {
      const unused = [...last].filter(([key]) => !next.has(key)).map(([, thing]) => thing);
      [last, next] = [next, new Map()];
      return unused;
    },
  };
}

// As `replaceChildren`, but a child that is in its place already is left alone.
export function arrange(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  let at = parent.firstElementChild;
  for (const child of children) {
    if (child === at) at = at.nextElementSibling;
    else parent.insertBefore(child, at);
  }
  return parent;
}

export function searchable(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

export function matcher(query) {
  const words = searchable(query).split(/\s+/);
  return (text) => words.every((word) => text.includes(word));
}

// The server's HTML in place of what was there. What was open or focused stays so.
export function fill(container, html, keepOpen = true) {
  const giveBack = container.contains(document.activeElement) && holdFocus();
  const panels = [...container.querySelectorAll("details[id]:not(.menu)")];
  container.innerHTML = html;
  for (const { id, open } of keepOpen ? panels : []) {
    container.querySelector(`#${id}`)?.toggleAttribute("open", open);
  }
  if (giveBack && !giveBack()) container.focus({ preventScroll: true });
}

export function refocus(element, otherwise) {
  const twin = element.isConnected ? element : element.id && document.getElementById(element.id);
  (twin && !twin.disabled ? twin : otherwise).focus({ preventScroll: true });
}
