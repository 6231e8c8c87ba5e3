// Draws each [data-chart] from the data in it (see charts.py), also those that htmx brings later.
const style = getComputedStyle(document.documentElement);
const token = (name) => style.getPropertyValue(`--${name}`).trim();
// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#17233a"];
const DASHES = ["solid", "dash", "dot"];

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
const names = (axis, more) => axisOf(axis, { type: "category", showgrid: false, ...more });

function byCategory(chart) {
  const lying = chart.kind === "rows";
  const [along, up] = lying ? ["y", "x"] : ["x", "y"];
  const data = chart.series.map((series, index) => ({
    name: text(series.name),
    [along]: chart.categories.map(text),
    [up]: series.values,
    marker: { color: colour(series, index) },
    hovertemplate: amount(up, chart.y),
    ...(chart.kind === "lines"
      ? { mode: series.values.length > 45 ? "lines" : "lines+markers", line: { dash: DASHES[Math.floor(index / COLOURS.length) % 3] } }
      : { type: "bar", orientation: lying ? "h" : "v" }),
  }));
  const many = chart.categories.length > 24 ? { nticks: 9 } : {};
  const layout = {
    [`${along}axis`]: names(chart.x, lying ? { autorange: "reversed", dtick: 1, ticklabelstandoff: 6 } : many),
    [`${up}axis`]: figures(chart.y),
    barmode: chart.stacked ? "relative" : "group",
    hovermode: `${along} unified`,
  };
  return { data, layout, height: lying && 110 + 24 * chart.categories.length };
}

function heat(chart) {
  const trace = {
    type: "heatmap",
    x: chart.columns.map(text),
    y: chart.rows.map(text),
    z: chart.values,
    xgap: 2,
    ygap: 2,
    colorscale: [[0, token("accent-soft")], [1, token("accent-dark")]],
    colorbar: { title: { text: title(chart.z), side: "right" }, thickness: 12, outlinewidth: 0 },
    texttemplate: chart.columns.length <= 12 ? `%{z:,.${chart.z.places}f}` : "",
    hovertemplate: `%{y} · %{x}<br>${amount("z", chart.z)}<extra></extra>`,
    hoverongaps: false,
  };
  const bare = { zeroline: false };
  return { data: [trace], layout: { xaxis: names(chart.x, bare), yaxis: names(chart.y, { ...bare, autorange: "reversed" }) } };
}

const MODES = { dots: "markers", cloud: "markers", line: "lines", joined: "lines+markers" };

function scatter(chart) {
  const data = chart.series.map((points, index) => ({
    name: text(points.name),
    x: points.x,
    y: points.y,
    text: points.labels.map(text),
    mode: MODES[points.look],
    marker: { color: colour(points, index), ...(points.look === "cloud" ? { size: 4, opacity: 0.35 } : { size: 9 }) },
    hovertemplate: `${points.labels.length ? "%{text}<br>" : ""}${amount("x", chart.x)}, ${amount("y", chart.y)}<extra></extra>`,
  }));
  return { data, layout: { xaxis: figures(chart.x), yaxis: figures(chart.y), hovermode: "closest" } };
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
  const { data, layout, height } = ({ heat, scatter }[chart.kind] ?? byCategory)(chart);
  if (height > element.clientHeight) element.style.height = `${height}px`;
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
