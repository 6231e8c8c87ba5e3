import { text, title, token } from "./look.js";

function axisOf(axis, more) {
  const plain = { automargin: true, fixedrange: true, gridcolor: token("line"), zerolinecolor: token("line-strong") };
  return { title: { text: title(axis), standoff: 8 }, ...plain, ...more };
}
export const figures = (axis, more) => axisOf(axis, { rangemode: "tozero", separatethousands: true, exponentformat: "none", ...more });
// No half customers.
export const wholeSteps = (axis, values) => (!axis.places && values.every((value) => Number.isInteger(value ?? 0) && Math.abs(value) < 6) ? { dtick: 1 } : {});
export const names = (axis, more) => axisOf(axis, { type: "category", showgrid: false, ticks: "", ...more });

// On a phone, long names down the side would leave no room for the picture.
export function sideNames(axis, values, width) {
  const most = Math.max(12, Math.floor(width / 13));
  const short = (name) => (name.length > most ? `${name.slice(0, 7)}…${name.slice(8 - most)}` : name);
  const ticks = { tickvals: values.map((_, index) => index), ticktext: values.map((name) => text(short(String(name)))) };
  const untitled = width < 500 && values.some((name) => name.length > 12) ? { title: {} } : {};
  return names(axis, { autorange: "reversed", zeroline: false, ticklabelstandoff: 6, ...ticks, ...untitled });
}

// Of many days or hours, only as many are named as fit side by side.
export function thinned(values, width) {
  if (values.length <= 14) return {};
  const each = 7 * Math.max(...values.map((name) => String(name).length)) + 12;
  return { tickmode: "linear", tick0: 0, dtick: Math.ceil((values.length * each) / Math.max(width - 70, each)), tickangle: 0 };
}
