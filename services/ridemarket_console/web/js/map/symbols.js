// The shape of each state. Colour only repeats what the shape says.

import { cssColour } from "../dom.js";

/** In a box from -9 to 9. An arrow points right. */
const SHAPES = {
  idle: { path: "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", fill: "paper", stroke: "idle", width: 2 },
  fetching: { path: "M8 0L-6 6L-3 0L-6-6z", fill: "fetching", stroke: "paper", width: 1 },
  carrying: {
    path: "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0",
    fill: "carrying",
    stroke: "paper",
    width: 1,
  },
  moving: { path: "M0-7.5L6 0L0 7.5L-6 0z", fill: "moving", stroke: "paper", width: 1 },
  waiting: { path: "M-4-4h8v8h-8z", fill: "waiting", stroke: "ink", width: 1 },
  rejected: { path: "M-5-5L5 5M5-5L-5 5", stroke: "rejected", width: 3 },
};
export const SYMBOL_PX = 18;
const HEADINGS = 32;

/** A canvas of `pixels` squared, with the symbol turned by `angle`. */
function drawn(state, pixels, angle) {
  const canvas = Object.assign(document.createElement("canvas"), { width: pixels, height: pixels });
  const { path, fill, stroke, width } = SHAPES[state];
  const [pen, outline] = [canvas.getContext("2d"), new Path2D(path)];
  pen.translate(pixels / 2, pixels / 2);
  pen.scale(pixels / SYMBOL_PX, pixels / SYMBOL_PX);
  pen.rotate(angle);
  if (fill) {
    pen.fillStyle = cssColour(fill);
    pen.fill(outline);
  }
  Object.assign(pen, { strokeStyle: cssColour(stroke), lineWidth: width, lineJoin: "round" });
  pen.stroke(outline);
  return canvas;
}

/** For a list or a legend. */
export function icon(state) {
  const canvas = drawn(state, Math.ceil(SYMBOL_PX * devicePixelRatio), 0);
  return Object.assign(canvas, { className: "symbol", ariaHidden: "true" });
}

/** Each symbol drawn once, and the arrow once for each heading, so that a frame only copies. */
export class Sprites {
  #byState = {};

  constructor(pixels) {
    for (const state of Object.keys(SHAPES)) {
      const length = state === "fetching" ? HEADINGS : 1;
      const turned = (_, step) => drawn(state, pixels, (2 * Math.PI * step) / length);
      this.#byState[state] = Array.from({ length }, turned);
    }
  }

  of(state, angle) {
    const turns = this.#byState[state];
    return turns.at(Math.round((angle / (2 * Math.PI)) * turns.length) % turns.length);
  }
}
