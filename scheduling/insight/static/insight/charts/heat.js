import { names, sideNames } from "./axes.js";
import { amount, text, title, token } from "./look.js";

// Ink has a contrast of 5 to 1 on it. A darker scale has mid-tones on which neither ink nor white reads well.
const DARKEST = "#5b93ea";

export function heat(chart, width) {
  const trace = {
    type: "heatmap",
    x: chart.columns.map(text),
    y: chart.rows.map(text),
    z: chart.values,
    xgap: 2,
    ygap: 2,
    colorscale: [[0, token("accent-soft")], [1, DARKEST]],
    textfont: { color: token("ink") },
    colorbar: { title: { text: title(chart.z), side: "right" }, thickness: 12, outlinewidth: 0 },
    texttemplate: chart.columns.length <= (width < 500 ? 5 : 12) ? `%{z:,.${chart.z.places}f}` : "",
    hovertemplate: `%{y} · %{x}<br>${amount("z", chart.z)}<extra></extra>`,
    hoverongaps: false,
  };
  const layout = { xaxis: names(chart.x, { zeroline: false }), yaxis: sideNames(chart.y, chart.rows, width) };
  return { data: [trace], layout, height: Math.max(70 + 22 * chart.rows.length, Math.min(340, 130 + 50 * chart.rows.length)) };
}
