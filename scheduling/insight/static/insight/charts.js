// Draws each [data-chart] from the data in it (see charts.py), also those that htmx brings later.
const style = getComputedStyle(document.documentElement);
const token = (name) => style.getPropertyValue(`--${name}`).trim();
// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#17233a"];
const DASHES = ["solid", "dash", "dot"];
// So that a line does not hide another with the same values.
const SYMBOLS = ["circle", "square-open", "diamond-open", "triangle-up-open", "cross-open"];

// Plotly reads tags in any text, and %{…} in a template.
const ESCAPES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;" };
const text = (value) => String(value).replace(/[&<>%]/g, (sign) => ESCAPES[sign]);
const title = (axis) => text(axis.unit ? `${axis.name} (${axis.unit})` : axis.name);
const amount = (name, axis) => `%{${name}:,.${axis.places}f} ${text(axis.unit)}`;
const colour = (series, index) => (series.tone ? token(series.tone) : COLOURS[index % COLOURS.length]);

function axisOf(axis, more) {
  const plain = { automargin: true, fixedrange: true, gridcolor: token("line"), zerolinecolor: token("line-strong") };
  return { title: { text: title(axis), standoff: 8 }, ...plain, ...more };
}
const figures = (axis, more) => axisOf(axis, { rangemode: "tozero", separatethousands: true, exponentformat: "none", ...more });
// No half customers.
const wholeSteps = (axis, values) => (!axis.places && values.every((value) => Number.isInteger(value ?? 0) && Math.abs(value) < 6) ? { dtick: 1 } : {});
const names = (axis, more) => axisOf(axis, { type: "category", showgrid: false, ticks: "", ...more });

// On a phone, long names down the side would leave no room for the picture.
function sideNames(axis, values, width) {
  const most = Math.max(12, Math.floor(width / 13));
  const short = (name) => (name.length > most ? `${name.slice(0, 7)}…${name.slice(8 - most)}` : name);
  const ticks = { tickvals: values.map((_, index) => index), ticktext: values.map((name) => text(short(String(name)))) };
  const untitled = width < 500 && values.some((name) => name.length > 12) ? { title: {} } : {};
  return names(axis, { autorange: "reversed", zeroline: false, ticklabelstandoff: 6, ...ticks, ...untitled });
}

function byCategory(chart, width) {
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
  const many = chart.categories.length > 24 ? { nticks: 9 } : {};
  const scale = toScale ? { type: "linear", zeroline: false, tickvals: chart.positions } : {};
  const layout = {
    [`${along}axis`]: lying ? sideNames(chart.x, chart.categories, width) : names(chart.x, { ...many, ...scale }),
    [`${up}axis`]: figures(chart.y, chart.stacked ? {} : wholeSteps(chart.y, chart.series.flatMap(({ values }) => values))),
    barmode: chart.stacked ? "relative" : "group",
    hovermode: `${along} unified`,
  };
  return { data, layout, height: lying && Math.max(340, 110 + 24 * chart.categories.length) };
}

function heat(chart, width) {
  const trace = {
    type: "heatmap",
    x: chart.columns.map(text),
    y: chart.rows.map(text),
    z: chart.values,
    xgap: 2,
    ygap: 2,
    colorscale: [[0, token("accent-soft")], [1, token("accent-dark")]],
    colorbar: { title: { text: title(chart.z), side: "right" }, thickness: 12, outlinewidth: 0 },
    texttemplate: chart.columns.length <= (width < 500 ? 5 : 12) ? `%{z:,.${chart.z.places}f}` : "",
    hovertemplate: `%{y} · %{x}<br>${amount("z", chart.z)}<extra></extra>`,
    hoverongaps: false,
  };
  const layout = { xaxis: names(chart.x, { zeroline: false }), yaxis: sideNames(chart.y, chart.rows, width) };
  return { data: [trace], layout, height: Math.max(70 + 22 * chart.rows.length, Math.min(340, 130 + 50 * chart.rows.length)) };
}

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

function scatter(chart, width) {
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

// It is large, so only a page with a chart loads it.
let loading;
function plotly() {
  loading ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    Object.assign(script, { src: document.querySelector("[data-plotly]").dataset.plotly, onload: resolve, onerror: reject });
    document.head.append(script);
  });
  return loading.then(() => window.Plotly);
}

async function draw(element) {
  element.dataset.chart = "drawing";
  const chart = JSON.parse(element.querySelector("script").textContent);
  const parts = element.closest(".chart-parts");
  const rowNames = [...(parts?.querySelectorAll("tbody th") ?? [])];
  parts?.classList.toggle("long-names", rowNames.some((name) => name.textContent.length > 24));
  const { data, layout, height } = ({ heat, scatter }[chart.kind] ?? byCategory)(chart, element.clientWidth);
  if (height) (parts ?? element).style.setProperty("--chart-height", `${height}px`);
  const look = {
    font: { family: token("font"), size: 12, color: token("ink") },
    margin: { l: 8, r: 8, t: 8, b: 8 },
    showlegend: data.length > 1,
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal", itemsizing: "constant" },
    hoverlabel: { namelength: -1 },
    dragmode: false,
  };
  await (await plotly()).newPlot(element, data, { ...look, ...layout }, { displayModeBar: false, responsive: true });
  element.dataset.chart = "drawn";
}

const drawAll = () => document.querySelectorAll('[data-chart=""]').forEach(draw);
drawAll();
document.addEventListener("htmx:afterSettle", drawAll);
