// What a click tells. Popups are given elements: Leaflet would take a string for HTML.

function openPopup(map, at, content) {
  const size = map.getSize();
  const width = Math.min(340, size.x - 70);
  const left = size.x > 480 ? 56 : 10; // clear of the zoom buttons, where there is room
  const options = { minWidth: width, maxWidth: width, maxHeight: size.y - 110, autoPanPaddingTopLeft: [left, 40] };
  const popup = L.popup(options).setLatLng(at).setContent(content).openOn(map);
  content.addEventListener("toggle", () => popup.update(), true);
}

async function showMarker(app, marker, neighbours = []) {
  const button = (text, click) => el("button", { type: "button", click }, text);
  const others = neighbours.filter((other) => other !== marker).slice(0, 8);
  openPopup(app.map, marker.at, el("div", {},
    renderCard(await app.cards(), marker.card),
    el("div", { class: "also" },
      button(app.words["Map values here"], () => showValues(app, L.latLng(marker.at))),
      others.map((other) => button(other.title, () => showMarker(app, other, neighbours)))),
  ));
}

async function readSurface(app, surface, cell) {
  const at = (raster) => (raster ? raster.table[raster.codes[cell]] : NaN);
  const value = at(await surface.cells());
  const half = app.z * at(await surface.sdCells());
  const range = [-half, half].map((step) => (surface.log_sd ? value * Math.exp(step) : value + step));
  const doubted = surface === app.surface && (await app.classes?.doubted())?.(cell);
  return { surface, value, range, doubted };
}

// The kind at a cell. Its details are told if it is shown, or is why the shown map is blank there.
async function themeRows(app, theme, cell) {
  const { table, codes } = await theme.cells();
  const key = theme.keyOf(table[codes[cell]]);
  const told = key && [app.surface, app.surface.gaps].includes(theme);
  const note = (...parts) => el("tr", {}, el("td", { class: "note", colspan: 2 }, parts));
  return key && [
    el("tr", { "data-theme": theme.name, class: told && "current" }, el("th", {}, theme.label), el("td", {}, key.label)),
    told && key.details.map(([heading, text]) => note(heading && el("strong", {}, `${heading}: `), text)),
    theme.warning && note(theme.warning),
  ];
}

function valueRow(app, { surface, value, range, doubted }) {
  const current = surface === app.surface;
  const classes = (current && app.classes) || surface.classes[0];
  const text = surface.probability ? percent : printed;
  return el("tr", { "data-name": surface.name, class: current && "current" },
    el("th", {}, surface.label, surface.unit && ` (${surface.unit})`,
      surface.warning && el("span", { class: "doubt", title: surface.warning }, " ⚠"),
      current && classes && el("small", { class: "class" }, classes.labels[classOf(classes, value)]),
      doubted && el("small", { class: "doubt" }, app.words["The class is not established here: it may well be another"])),
    el("td", { class: "value" }, text(value)),
    el("td", { class: "range" }, range.every(Number.isFinite) && range.map(text).join(" – ")),
  );
}

function featureRows(app, at) {
  const asked = ({ read, shown }) => read === "always" || (read === "shown" && shown);
  return app.overlays.filter(asked).map((overlay) => {
    const feature = overlay.featureAt(app.map, at);
    const words = feature && [...new Set([feature.name, overlay.legend[feature.kind][0]])].filter(Boolean);
    return feature && el("tr", {}, el("th", {}, overlay.title), el("td", {}, words.join(": ") || "✓"));
  });
}

async function showValues(app, at) {
  const { x, y } = worldPoint(at);
  const cell = app.findCell(x, y);
  const surfaces = cell < 0 ? [] : app.surfaces;
  const readings = (await Promise.all(surfaces.map((surface) => readSurface(app, surface, cell))))
    .filter((reading) => Number.isFinite(reading.value));
  const themes = cell < 0 ? [] : [...app.themes, app.surface?.gaps].filter(Boolean);
  const kinds = (await Promise.all(themes.map((theme) => themeRows(app, theme, cell)))).filter(Boolean);
  const { words } = app;
  const doubted = readings.map((reading) => reading.surface).filter((surface) => surface.warning);
  const warning = doubted.includes(app.surface) ? app.surface.warning : words["Choose that map to read its warning."];
  openPopup(app.map, at, el("div", { class: "card readout" },
    el("h3", {}, `${at.lat.toFixed(5)}, ${at.wrap().lng.toFixed(5)}`),
    el("table", {}, featureRows(app, at), kinds),
    readings.length
      ? el("table", {},
        el("tr", { class: "head" }, el("th"), el("td", {}, words["Value"]), el("td", {}, words["90% range"])),
        readings.map((reading) => valueRow(app, reading)))
      : !kinds.length && el("p", { class: "remark" }, words["This place is not mapped. It is unknown, not safe."]),
    doubted.length > 0 && el("p", { class: "remark" }, `⚠ ${warning}`),
  ));
}

function markersNear(app, at) {
  const sets = app.markers.filter((set) => set.shown);
  return sets.flatMap((set) => set.near(app.map, at)).sort((a, b) => a.pixels - b.pixels);
}

function answerClicks(app) {
  app.map.on("click", ({ latlng }) => {
    const near = markersNear(app, latlng);
    return near.length ? showMarker(app, near[0], near) : showValues(app, latlng);
  });
  app.map.on("mousemove", L.Util.throttle(({ latlng }) => {
    const [nearest] = markersNear(app, latlng);
    app.map.getContainer().classList.toggle("over-marker", Boolean(nearest));
    app.map.getContainer().title = nearest?.title ?? "";
  }, 60));
}
