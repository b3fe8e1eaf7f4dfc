// A canvas over the map, to draw on in the screen's own pixels.

import { element } from "../dom.js";

export class Sheet {
  #map;
  #canvas = element("canvas");

  constructor(map) {
    this.#map = map;
    map.getContainer().append(this.#canvas);
  }

  /** Clears it. `locate` turns a place into a pixel, of which `ratio` make one of CSS. */
  begin() {
    const [map, canvas, ratio] = [this.#map, this.#canvas, devicePixelRatio];
    const { x: width, y: height } = map.getSize().multiplyBy(ratio).round();
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const pen = canvas.getContext("2d");
    pen.reset();
    const [corner, zoom] = [map.getPixelBounds().min, map.getZoom()];
    const locate = (place) => {
      const { x, y } = map.project(place, zoom);
      return { x: (x - corner.x) * ratio, y: (y - corner.y) * ratio };
    };
    const isInView = ({ x, y }) => x >= 0 && x <= width && y >= 0 && y <= height;
    return { pen, ratio, locate, isInView };
  }
}
