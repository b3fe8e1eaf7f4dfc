// The city in grey dots, for want of a base map. As tiles, it costs nothing to pan.

import { cssColour, element } from "../dom.js";

export const Footprint = L.GridLayer.extend({
  initialize(options) {
    L.setOptions(this, options);
    this.points = [];
  },

  show(places) {
    this.points = places.map((place) => L.CRS.EPSG3857.latLngToPoint(L.latLng(place), 0));
    this.redraw();
  },

  createTile({ x: column, y: row, z: zoom }) {
    const [side, ratio, scale] = [this.getTileSize().x, devicePixelRatio, 2 ** zoom];
    const tile = element("canvas", { width: side * ratio, height: side * ratio });
    const [pen, dot] = [tile.getContext("2d"), this.points.length > 5000 ? 3 : 4];
    pen.scale(ratio, ratio);
    pen.fillStyle = cssColour("footprint");
    for (const { x, y } of this.points) {
      const left = x * scale - column * side - dot / 2;
      const top = y * scale - row * side - dot / 2;
      if (left > -dot && left < side && top > -dot && top < side) pen.fillRect(left, top, dot, dot);
    }
    return tile;
  },
});
