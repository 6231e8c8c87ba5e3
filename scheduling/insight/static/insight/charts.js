// Draws each [data-chart] from the data in it (see charts.py), also those that htmx brings later.
import { byCategory } from "./charts/categories.js";
import { heat } from "./charts/heat.js";
import { token } from "./charts/look.js";
import { scatter } from "./charts/scatter.js";
import "./charts/styles.js";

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
    separators: document.documentElement.lang === "nl" ? ",." : ".,",
  };
  await (await plotly()).newPlot(element, data, { ...look, ...layout }, { displayModeBar: false, responsive: true });
  element.dataset.chart = "drawn";
}

const drawAll = () => document.querySelectorAll('[data-chart=""]').forEach(draw);
drawAll();
document.addEventListener("htmx:afterSettle", drawAll);
