// The colours of a chart, and its texts as Plotly must get them.
const style = getComputedStyle(document.documentElement);
export const token = (name) => style.getPropertyValue(`--${name}`).trim();
// Okabe and Ito's colours, which the colour-blind can tell apart. Their orange and sky blue are
// darkened to a contrast of 3 to 1 on white.
export const COLOURS = ["#0072b2", "#c58800", "#009e73", "#cc79a7", "#3d9bd3", "#d55e00", "#17233a"];
export const colour = (series, index) => (series.tone ? token(series.tone) : COLOURS[index % COLOURS.length]);

// Plotly reads tags in any text, and %{…} in a template.
const ESCAPES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;" };
export const text = (value) => String(value).replace(/[&<>%]/g, (sign) => ESCAPES[sign]);
export const title = (axis) => text(axis.unit ? `${axis.name} (${axis.unit})` : axis.name);
export const amount = (name, axis) => `%{${name}:,.${axis.places}f} ${text(axis.unit)}`;
