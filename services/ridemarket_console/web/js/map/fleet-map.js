// The map. Leaflet pans and zooms it, and the whole fleet is drawn on one canvas over it.

import { byId, element, setText } from "../dom.js";
import { count } from "../formats.js";
import { STATES } from "../words.js";
import { Footprint } from "./footprint.js";
import { furnish } from "./furniture.js";
import { paintDriver, paintMarks, paintPin, paintRoute } from "./painting.js";
import { Sheet } from "./sheet.js";

const REACH_PX = matchMedia("(pointer: coarse)").matches ? 24 : 12;
const UNSELECTED_OPACITY = 0.4;
const BRISK_M_PER_S = 14;
const FITTING = { padding: [30, 30], maxZoom: 15, animate: false };

export class FleetMap {
  // Leaflet's zoom animation would move its own layers, and leave the canvas behind.
  #map = L.map("map", {
    zoomAnimation: false,
    fadeAnimation: false,
    zoomSnap: 0.25,
    maxZoom: 18,
    attributionControl: false,
  });
  #footprint = new Footprint();
  #sheet = new Sheet(this.#map);
  #unseen = element("span");
  /** Until it is known, the map has no view. */
  #cityBounds = null;
  #selection = null;
  #spots = [];
  /** What the sheet shows. Emptied when it must be drawn again. */
  #drawn = {};
  /** Until the viewer chooses a view of their own, it keeps up with the city as that grows. */
  #keepsFitted = true;

  constructor(tiles, onPick) {
    const map = this.#map;
    (tiles ? L.tileLayer(tiles.url) : this.#footprint).addTo(map);
    furnish(map, { tiles, note: this.#unseen, onFit: () => this.#fit() });

    map.on("move zoom resize", () => (this.#drawn = {}));
    map.on("movestart", () => (this.#keepsFitted = false));
    map.on("mousemove", ({ containerPoint, originalEvent: { buttons } }) => {
      this.#describe(buttons ? null : this.#spotNear(containerPoint));
    });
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
    this.#footprint.show(places);
    this.#cityBounds = heartOf(places);
    if (this.#keepsFitted) this.#fit();
  }

  /** `{legs, weight, pins, driverId}` to stand out from the rest, or `null`. */
  select(selection) {
    this.#selection = selection;
    this.#drawn = {};
  }

  /** The market time in which a brisk driver crosses one pixel. */
  get secondsPerPixel() {
    if (!this.#cityBounds) return 0;
    const [here, beside] = [0, 1].map((x) => this.#map.containerPointToLatLng([x, 0]));
    return here.distanceTo(beside) / devicePixelRatio / BRISK_M_PER_S;
  }

  bringIntoView(places) {
    const bounds = L.latLngBounds(places);
    if (!this.#cityBounds || this.#map.getBounds().contains(bounds)) return;
    this.#map.fitBounds(bounds, { ...FITTING, maxZoom: this.#map.getZoom() });
  }

  draw(marks, hiddenStates) {
    const drawn = this.#drawn;
    if (!this.#cityBounds || (marks === drawn.marks && hiddenStates === drawn.hiddenStates)) return;
    this.#drawn = { marks, hiddenStates };
    const [sheet, selection] = [this.#sheet.begin(), this.#selection];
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
    if (!this.#cityBounds) return;
    this.#map.fitBounds(this.#cityBounds, FITTING);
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
