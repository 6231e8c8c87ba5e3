// A django-leaflet map on the bundled outline, with the broker's tiles on top if it has any.
const settings = document.getElementById("map-settings").dataset;
const basemap = fetch(settings.basemap).then((response) => response.json());
L.Control.Zoom.mergeOptions({ zoomInTitle: settings.zoomIn, zoomOutTitle: settings.zoomOut });

// Leaflet takes a string as HTML, so all text reaches it through this.
export function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

export function createMap(container, options = {}) {
  // What {% leaflet_map %} does, without its inline script.
  const map = L.Map.djangoMap(container, {
    djoptions: { minzoom: 5, maxzoom: 18, scale: "metric", attributionprefix: null },
    zoomSnap: 0.25,
    ...options,
  });
  // Below the tiles, so that the outline shows wherever a tile does not load.
  map.createPane("outline").style.zIndex = 150;
  map.createPane("towns").style.zIndex = 160;
  map.attributionControl.addAttribution(
    'Natural Earth, <a href="https://www.geonames.org/">GeoNames</a> (CC BY 4.0)',
  );
  // Leaflet does this only while the map itself has the focus, and not a pin.
  container.addEventListener("keydown", ({ key }) => key === "Escape" && map.closePopup());
  map.whenReady(async () => {
    addTiles(map);
    const { areas, towns } = await basemap;
    addOutline(map, areas);
    addTowns(map, towns);
  });
  return map;
}

function addTiles(map) {
  if (!settings.tiles) return;
  try {
    L.Util.template(settings.tiles, { s: "a", r: "", x: 0, y: 0, "-y": 0, z: 0 });
  } catch (error) {
    console.warn(`The map tile address is not usable: ${error.message}`);
    return;
  }
  const attribution = element("span", settings.credit).innerHTML;
  L.tileLayer(settings.tiles, { attribution, referrerPolicy: "strict-origin" }).addTo(map);
}

function addOutline(map, areas) {
  const renderer = L.svg({ pane: "outline", padding: 1 });
  for (const { kind: className, rings } of areas) {
    L.polygon(rings.map((ring) => [ring]), { renderer, className, interactive: false }).addTo(map);
  }
}

// The outline names these towns in English or in their own language.
const DUTCH = new Map(Object.entries({
  "The Hague": "Den Haag", Antwerp: "Antwerpen", Ostend: "Oostende", Brussels: "Brussel", Bruges: "Brugge", Ghent: "Gent",
  Liège: "Luik", Namur: "Namen", Köln: "Keulen", Aachen: "Aken", London: "Londen", Paris: "Parijs", Dunkirk: "Duinkerke",
  Luxembourg: "Luxemburg", Munich: "München", Copenhagen: "Kopenhagen", Nuremberg: "Neurenberg",
}));
const townName = (name) => (document.documentElement.lang === "nl" && DUTCH.get(name)) || name;

// Not as markers: the browser gives each of those a layer, and every change to the page gets slow.
function addTowns(map, towns) {
  const pane = map.getPane("towns");
  pane.classList.add("leaflet-zoom-hide");
  function draw() {
    const view = map.getBounds().pad(0.3);
    const shown = towns.filter(([, lat, lon, fromZoom]) => fromZoom <= map.getZoom() && view.contains([lat, lon]));
    const labels = shown.map(([name, lat, lon, , city]) => {
      const label = element("div", "", city ? "town large" : "town");
      const { x, y } = map.latLngToLayerPoint([lat, lon]);
      Object.assign(label.style, { left: `${x}px`, top: `${y}px` });
      label.append(element("span", townName(name)));
      return label;
    });
    pane.replaceChildren(...labels);
  }
  map.on("moveend", draw);
  draw();
}
