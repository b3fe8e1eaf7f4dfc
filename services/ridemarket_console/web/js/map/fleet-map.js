// The map. Leaflet pans and zooms it, and all that is on it is drawn on two canvases.

import { byId, element, setText } from "../dom.js";
import { count } from "../formats.js";
import { STATES } from "../words.js";
import { furnish } from "./furniture.js";
import { paintDriver, paintFootprint, paintMarks, paintPin, paintRoute } from "./painting.js";
import { Sheet } from "./sheet.js";

const REACH_PX = matchMedia("(pointer: coarse)").matches ? 24 : 12;
const UNSELECTED_OPACITY = 0.4;
const FITTING = { padding: [30, 30], maxZoom: 15, animate: false };

export class FleetMap {
  // Leaflet's zoom animation would move its own layers, and leave the canvases behind.
  #map = L.map("map", {
    zoomAnimation: false,
    zoomSnap: 0.25,
    maxZoom: 18,
    attributionControl: false,
  });
  #city = new Sheet(this.#map);
  #fleet = new Sheet(this.#map);
  #unseen = element("span");
  #hasTiles;
  #footprint = [];
  #selection = null;
  #spots = [];
  /** What the sheets show. Emptied when they must be drawn again. */
  #drawn = {};
  /** Until the viewer chooses a view of their own, it keeps up with the city as that grows. */
  #keepsFitted = true;

  constructor(tiles, onPick) {
    const map = this.#map;
    this.#hasTiles = Boolean(tiles);
    furnish(map, { tiles, note: this.#unseen, onFit: () => this.#fit() });

    map.on("move zoom resize", () => (this.#drawn = {}));
    map.on("movestart", () => (this.#keepsFitted = false));
    map.on("mousemove", ({ containerPoint }) => this.#describe(this.#spotNear(containerPoint)));
    map.on("mouseout movestart", () => this.#describe(null));
    map.on("click", ({ containerPoint }) => {
      const spot = this.#spotNear(containerPoint);
      if (spot) onPick(spot.mark);
    });
    new ResizeObserver(() => {
      map.invalidateSize();
      if (this.#keepsFitted) this.#fit();
    }).observe(map.getContainer());
  }

  showFootprint(places) {
    this.#footprint = places;
    this.#drawn = {};
    if (this.#keepsFitted) this.#fit();
  }

  /** `{legs, weight, pins, driverId}` to stand out from the rest, or `null`. */
  select(selection) {
    this.#selection = selection;
    this.#drawn.marks = null;
  }

  bringIntoView(places) {
    const bounds = L.latLngBounds(places);
    if (!this.#footprint.length || this.#map.getBounds().contains(bounds)) return;
    this.#map.fitBounds(bounds, { ...FITTING, maxZoom: this.#map.getZoom() });
  }

  draw(marks, hiddenStates) {
    const drawn = this.#drawn;
    if (!this.#footprint.length) return;
    if (!drawn.hasCity && !this.#hasTiles) paintFootprint(this.#city.begin(), this.#footprint);
    if (marks !== drawn.marks || hiddenStates !== drawn.hiddenStates) {
      this.#drawFleet(marks, hiddenStates);
    }
    this.#drawn = { hasCity: true, marks, hiddenStates };
  }

  #drawFleet(marks, hiddenStates) {
    const [sheet, selection] = [this.#fleet.begin(), this.#selection];
    const wanted = marks.filter(({ state }) => !hiddenStates.has(state));
    this.#spots = paintMarks(sheet, wanted, selection ? UNSELECTED_OPACITY : 1);
    const unseen = wanted.length - this.#spots.length;
    setText(this.#unseen, unseen ? `${count(unseen)} more beyond this view` : "");
    if (!selection) return;
    paintRoute(sheet, selection);
    for (const pin of selection.pins) paintPin(sheet, pin);
    const driver = marks.find(({ kind, id }) => kind === "driver" && id === selection.driverId);
    if (driver) paintDriver(sheet, driver);
  }

  #fit() {
    if (!this.#footprint.length) return;
    this.#map.fitBounds(heartOf(this.#footprint), FITTING);
    this.#keepsFitted = true;
  }

  #spotNear(point) {
    const { x, y } = point.multiplyBy(devicePixelRatio);
    let [nearest, least] = [null, REACH_PX * devicePixelRatio];
    for (const spot of this.#spots) {
      const distance = Math.hypot(spot.at.x - x, spot.at.y - y);
      if (distance < least) [nearest, least] = [spot, distance];
    }
    return nearest;
  }

  #describe(spot) {
    const tooltip = byId("tooltip");
    tooltip.hidden = !spot;
    this.#map.getContainer().classList.toggle("pointing", Boolean(spot));
    if (!spot) return;
    const { mark, at } = spot;
    const kind = mark.kind === "task" ? "Task" : "Driver";
    tooltip.textContent = `${kind} ${mark.id} · ${STATES[mark.state]}`;
    tooltip.style.left = `${at.x / devicePixelRatio}px`;
    tooltip.style.top = `${at.y / devicePixelRatio}px`;
  }
}

/** Two corners around all but the outermost places, so that one far ride does not shrink a city. */
function heartOf(places) {
  const spare = Math.floor(places.length / 50);
  const [lats, lons] = [0, 1].map((axis) =>
    Float64Array.from(places, (place) => place[axis]).sort(),
  );
  return [spare, -1 - spare].map((index) => [lats.at(index), lons.at(index)]);
}
