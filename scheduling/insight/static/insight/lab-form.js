// The form of a new study: scenarios are added, copied and removed, and show only what they change.
import { placeOnMap, putMapAway } from "./lab-map.js";

const form = document.getElementById("study");
const scenarios = document.getElementById("scenarios");
const blank = (id) => document.getElementById(id);
const controls = (part) => [...part.querySelectorAll("input:not([type=hidden]), select")];

function unused(start) {
  let number = 0;
  while (form.querySelector(`input[type=hidden][value="${start}${number}"]`)) number += 1;
  return `${start}${number}`;
}

// Only attributes that tie a form together are renamed, never a carrier's name.
function made(id, prefixes) {
  const part = blank(id).content.firstElementChild.cloneNode(true);
  for (const each of [part, ...part.querySelectorAll("*")]) {
    const names = ["id", "name", "for", "aria-describedby", "data-prefix", ...(each.type === "hidden" ? ["value"] : [])];
    for (const name of names.filter((name) => each.hasAttribute(name))) {
      each.setAttribute(name, each.getAttribute(name).replace(/SCENARIO|DEPOT/g, (word) => prefixes[word]));
    }
  }
  return part;
}

const newScenario = () => made("blank-scenario", { SCENARIO: unused("s") });

function newDepot(scenario) {
  const { prefix } = scenario.dataset;
  const depot = made("blank-depot", { SCENARIO: prefix, DEPOT: unused(`${prefix}-d`) });
  scenario.querySelector("[data-depots]").append(depot);
  return depot;
}

// Disabled too, so that it is not sent.
function show(knob, shown) {
  knob.hidden = knob.disabled = !shown;
}

const actions = {
  add() {
    scenarios.append(newScenario());
    controls(scenarios.lastElementChild)[0].focus();
  },
  copy(scenario) {
    const copy = newScenario();
    scenario.after(copy);
    scenario.querySelectorAll(".lab-depot").forEach(() => newDepot(copy));
    const [fields, knobs] = [controls(scenario), scenario.querySelectorAll("[data-knob]")];
    controls(copy).forEach((field, index) => Object.assign(field, { value: fields[index].value, checked: fields[index].checked }));
    copy.querySelectorAll("[data-knob]").forEach((knob, index) => show(knob, !knobs[index].hidden));
    controls(copy)[0].focus();
  },
  remove(scenario) {
    putMapAway(scenario);
    scenario.remove();
    arrange();
    form.querySelector("[data-do=add]").focus();
  },
  change(scenario, button) {
    const knob = scenario.querySelector(`[data-knob="${button.value}"]`);
    show(knob, true);
    controls(knob)[0]?.focus();
  },
  undo(scenario, button) {
    show(button.closest("[data-knob]"), false);
    scenario.querySelector("summary").focus();
  },
  addDepot(scenario) {
    const depot = newDepot(scenario);
    const [name, at] = controls(depot);
    const count = scenario.querySelectorAll(".lab-depot").length;
    name.value = blank("blank-depot").dataset.name + (count > 1 ? ` ${count}` : "");
    at.focus();
    placeOnMap(depot);
  },
  place: (scenario, button) => placeOnMap(button.closest(".lab-depot")),
  removeDepot(scenario, button) {
    const depot = button.closest(".lab-depot");
    putMapAway(depot);
    depot.remove();
    scenario.querySelector("summary").focus();
  },
};

function arrange() {
  // The live policy is number 1.
  scenarios.querySelectorAll("[data-number]").forEach((number, index) => (number.textContent = index + 2));
  for (const part of form.querySelectorAll("[data-kind]")) part.hidden = part.dataset.kind !== form.elements.kind.value;
  const varied = [form.elements.first_key.value, form.elements.second_key.value];
  for (const hint of form.querySelectorAll("[data-hint]")) hint.hidden = !varied.includes(hint.dataset.hint);
  const full = scenarios.children.length >= Number(scenarios.dataset.most);
  for (const button of form.querySelectorAll("[data-do=add], [data-do=copy]")) button.disabled = full;
  document.getElementById("full").hidden = !full;
}

form.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (!button) return;
  button.closest("details")?.removeAttribute("open");
  actions[button.dataset.do](button.closest(".lab-scenario"), button);
  arrange();
});

form.addEventListener("change", ({ target }) => {
  if (target.name.endsWith("_key")) {
    const usual = document.getElementById(`usual-${target.value}`)?.options ?? [];
    form.elements[target.name.replace("_key", "_values")].value = [...usual].map(({ value }) => value).join(", ");
  }
  arrange();
});

// The server takes at most 1,000 fields, so a long form goes as one.
form.addEventListener("formdata", ({ formData }) => {
  const names = [...formData.keys()];
  if (names.length < 500) return;
  const packed = new URLSearchParams(formData).toString();
  for (const name of new Set(names)) if (name !== "csrfmiddlewaretoken") formData.delete(name);
  formData.set("packed", packed);
});

// A browser fills the form in again after Back.
addEventListener("pageshow", arrange);
arrange();
