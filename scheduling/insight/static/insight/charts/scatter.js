import { figures } from "./axes.js";
import { amount, colour, text } from "./look.js";

const MODES = { dots: "markers", cloud: "markers", line: "lines", joined: "lines+markers", ring: "markers" };
const MARKERS = { cloud: { size: 4, opacity: 0.35 }, ring: { size: 18, symbol: "circle-open", line: { width: 2 } } };

// Earlier series go first. Hovering names every point, with or without a mark.
function marks(chart, width) {
  const points = chart.series.flatMap(({ x, y, marks }) => marks.map((mark, index) => ({ x: x[index], y: y[index], mark })));
  const span = (name) => Math.max(0, ...points.map((point) => point[name])) - Math.min(0, ...points.map((point) => point[name])) || 1;
  const [across, up] = [(width - 90) / span("x"), 230 / span("y")];
  const taken = points.map(({ x, y }) => ({ x: x * across, y: y * up, half: 4 }));
  const placed = [];
  for (const { x, y, mark } of points) {
    const short = mark.length > 10 ? `${mark.slice(0, mark.lastIndexOf(" ", 9))} …` : mark;
    const half = 3 * short.length;
    const box = ([xshift, yshift]) => ({ x: x * across + xshift, y: y * up + yshift, half });
    const isFree = (own) => own.x > half && taken.every((other) => Math.abs(other.x - own.x) > half + other.half || Math.abs(other.y - own.y) > 11);
    const shift = [[0, 17], [0, -17], [half + 11, 0], [half + 9, 13], [half + 9, -13]].find((each) => isFree(box(each)));
    if (!shift) continue;
    taken.push(box(shift));
    placed.push({ x, y, xshift: shift[0], yshift: shift[1], text: text(short), showarrow: false, font: { size: 11 } });
  }
  return placed;
}

export function scatter(chart, width) {
  const data = chart.series.map((points, index) => ({
    name: text(points.name),
    x: points.x,
    y: points.y,
    text: points.labels.map((label) => text(label).replaceAll("\n", "<br>")),
    mode: MODES[points.look],
    cliponaxis: points.look === "line",
    marker: { color: colour(points, index), ...(MARKERS[points.look] ?? { size: 9 }) },
    hovertemplate: `${points.labels.length ? "%{text}<br>" : ""}${amount("x", chart.x)}, ${amount("y", chart.y)}<extra></extra>`,
    ...(points.look === "ring" && { hovertemplate: "", hoverinfo: "skip" }),
  }));
  return { data, layout: { xaxis: figures(chart.x), yaxis: figures(chart.y), hovermode: "closest", annotations: marks(chart, width) } };
}
