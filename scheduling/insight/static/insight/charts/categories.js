// Bars, rows and lines.
import { figures, names, sideNames, thinned, wholeSteps } from "./axes.js";
import { amount, colour, COLOURS, text, token } from "./look.js";

const DASHES = ["solid", "dash", "dot"];
// So that a line does not hide another with the same values.
const SYMBOLS = ["circle", "square-open", "diamond-open", "triangle-up-open", "cross-open"];

export function byCategory(chart, width) {
  const lying = chart.kind === "rows";
  const [along, up] = lying ? ["y", "x"] : ["x", "y"];
  const toScale = chart.positions.length > 0;
  const data = chart.series.map((series, index) => ({
    name: text(series.name),
    [along]: toScale ? chart.positions : chart.categories.map(text),
    [up]: series.values,
    marker: { color: colour(series, index), ...(chart.kind === "lines" && { symbol: SYMBOLS[index % SYMBOLS.length], size: index ? 10 : 7 }) },
    hovertemplate: amount(up, chart.y),
    ...(chart.kind === "lines"
      ? { mode: series.values.length > 45 ? "lines" : "lines+markers", line: { dash: DASHES[Math.floor(index / COLOURS.length) % 3] } }
      : { type: "bar", orientation: lying ? "h" : "v" }),
    ...(series.level && { mode: "lines", line: { dash: "dash", width: 1.5, color: token("muted") } }),
  }));
  const scale = toScale ? { type: "linear", zeroline: false, tickvals: chart.positions } : thinned(chart.categories, width);
  const layout = {
    [`${along}axis`]: lying ? sideNames(chart.x, chart.categories, width) : names(chart.x, scale),
    [`${up}axis`]: figures(chart.y, chart.stacked ? {} : wholeSteps(chart.y, chart.series.flatMap(({ values }) => values))),
    barmode: chart.stacked ? "relative" : "group",
    hovermode: `${along} unified`,
  };
  return { data, layout, height: lying && Math.max(340, 110 + 24 * chart.categories.length) };
}
