// Contrast by WCAG's formula, where axe leaves it undecided and for marks that are not text.
() => {
  const pen = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });

  // Colours laid on white paper, the lowest first. Each may come with an opacity.
  function mixed(layers) {
    for (const [colour, opacity = 1] of [["#fff"], ...layers]) {
      Object.assign(pen, { fillStyle: colour, globalAlpha: opacity }).fillRect(0, 0, 1, 1);
    }
    const linear = [...pen.getImageData(0, 0, 1, 1).data].map((v) => ((v /= 255) <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4));
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2];
  }

  const lineage = (node) => (node ? [...lineage(node.parentElement), node] : []);

  // What can lie behind it: on a map each kind of land and water, in a heat map both ends of the scale.
  function grounds(node) {
    let found = [[]];
    for (const part of lineage(node)) {
      const under = part.matches(".leaflet-map-pane")
        ? [...part.querySelectorAll(".country, .lake")].map((area) => getComputedStyle(area).fill)
        : part.matches(".heatmap-label") ? part.closest("[data-chart]").data[0].colorscale.map(([, colour]) => colour) : [];
      found = [...found, ...[...new Set(under)].map((colour) => [[colour]])];
      found = found.map((layers) => [...layers, [getComputedStyle(part).backgroundColor]]);
    }
    return found;
  }

  window.contrast = (colour, on, opacity = 1) => Math.min(...grounds(on).map((layers) => {
    const [dark, light] = [mixed(layers), mixed([...layers, [colour, opacity]])].sort((a, b) => a - b);
    return (light + 0.05) / (dark + 0.05);
  }));
  const opacity = (node) => lineage(node).reduce((all, part) => all * getComputedStyle(part).opacity, 1);

  window.textContrast = (node) => {
    const style = getComputedStyle(node);
    return contrast(node instanceof SVGElement ? style.fill : style.color, node, opacity(node));
  };

  const MARKS = {
    "#timeline .ride, .legend .key:not(.waiting), .icon": "backgroundColor",
    ".leg, [data-chart] .js-line": "stroke",
    "[data-chart] .bars .point path, [data-chart] .scatterlayer .point": "fill",
  };
  // A cloud's dots are faint on purpose: what it shows is where they pile up.
  const inCloud = (node) => node.matches(".scatterlayer .point") && node.style.opacity < 0.5;
  window.markContrasts = () => Object.entries(MARKS).flatMap(([selector, property]) =>
    [...document.querySelectorAll(selector)].filter((node) => node.checkVisibility() && !inCloud(node)).map((node) => {
      const style = getComputedStyle(node);
      const colour = style[property] === "none" ? style.stroke : style[property];
      return [`${selector} in ${colour}`, contrast(colour, node.parentElement, opacity(node))];
    }));
}
