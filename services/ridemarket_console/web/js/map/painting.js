// Draws the fleet and the selection. Each function takes what `Sheet.begin` returns.

import { cssColour } from "../dom.js";
import { SYMBOL_PX, Sprites } from "./symbols.js";

/** From the bottom up: what is rare and needs attention lies on top. */
const LAYERS = ["idle", "carrying", "moving", "waiting", "fetching", "rejected"];
const DASHES = { carrying: [], fetching: [], moving: [5, 4], rejected: [2, 6] };
const COLOURS = Object.fromEntries(
  [...LAYERS, "ink", "paper"].map((name) => [name, cssColour(name)]),
);
/** With more marks than this in view they are drawn smaller, and rides lose their lines. */
const CROWD = 400;

const spritesBySize = new Map();

/** Returns those in view, each as its `mark` and the pixel that it is `at`. */
export function paintMarks(sheet, marks, opacity) {
  const { pen, ratio, locate, isInView } = sheet;
  const spots = marks
    .map((mark) => ({ mark, at: pixelOf(mark, sheet) }))
    .filter(({ at }) => isInView(at));
  const isCrowded = spots.length > CROWD;
  const byState = Map.groupBy(spots, ({ mark }) => mark.state);

  for (const state of isCrowded ? ["moving", "fetching"] : ["carrying", "moving", "fetching"]) {
    const strength = state === "carrying" || isCrowded ? 0.35 : 0.8;
    choosePen(sheet, state, isCrowded ? 1 : 1.25 * ratio, strength * opacity);
    for (const { mark, at } of byState.get(state) ?? []) line(pen, at, locate(mark.leg.to));
  }

  const pixels = Math.round(SYMBOL_PX * ratio * (isCrowded ? 0.67 : 1));
  if (!spritesBySize.has(pixels)) spritesBySize.set(pixels, new Sprites(pixels));
  const sprites = spritesBySize.get(pixels);
  pen.globalAlpha = opacity;
  for (const state of LAYERS) {
    for (const { mark, at } of byState.get(state) ?? []) {
      const angle = state === "fetching" ? headingOf(mark.leg) : 0;
      const [left, top] = [Math.round(at.x - pixels / 2), Math.round(at.y - pixels / 2)];
      pen.drawImage(sprites.of(state, angle), left, top);
    }
  }
  return spots;
}

export function paintRoute(sheet, { legs, weight }) {
  for (const { state, from, to } of legs) {
    choosePen(sheet, state, weight * sheet.ratio, 0.9);
    line(sheet.pen, sheet.locate(from), sheet.locate(to));
  }
}

/** The selected one. Their name goes below them, since they are often at a pin. */
export function paintDriver(sheet, driver) {
  for (const { at } of paintMarks(sheet, [driver], 1)) ring(sheet, at, driver.id.slice(0, 30), -24);
}

export function paintPin(sheet, { place, label }) {
  ring(sheet, sheet.locate(place), label, 15);
}

/** A driver stops just short of a pickup, so that both can be seen and clicked. */
function pixelOf({ state, place, leg }, { locate, ratio }) {
  const at = locate(place);
  if (state !== "fetching") return at;
  const [goal, gap, heading] = [locate(leg.to), 11 * ratio, headingOf(leg)];
  if (Math.hypot(goal.x - at.x, goal.y - at.y) >= gap) return at;
  return { x: goal.x - gap * Math.cos(heading), y: goal.y - gap * Math.sin(heading) };
}

function ring({ pen, ratio }, { x, y }, label, lift) {
  pen.setLineDash([]);
  Object.assign(pen, { globalAlpha: 1, strokeStyle: COLOURS.ink, lineWidth: 2 * ratio });
  pen.beginPath();
  pen.arc(x, y, 10 * ratio, 0, 2 * Math.PI);
  pen.stroke();
  const font = `600 ${12 * ratio}px system-ui, sans-serif`;
  Object.assign(pen, { font, textAlign: "center", lineJoin: "round", lineWidth: 4 * ratio });
  Object.assign(pen, { strokeStyle: COLOURS.paper, fillStyle: COLOURS.ink });
  pen.strokeText(label, x, y - lift * ratio);
  pen.fillText(label, x, y - lift * ratio);
}

function choosePen({ pen, ratio }, state, lineWidth, globalAlpha) {
  Object.assign(pen, { strokeStyle: COLOURS[state], lineWidth, globalAlpha });
  pen.setLineDash(DASHES[state].map((length) => length * ratio));
}

function line(pen, from, to) {
  pen.beginPath();
  pen.moveTo(from.x, from.y);
  pen.lineTo(to.x, to.y);
  pen.stroke();
}

/** On the screen: clockwise from east. */
function headingOf({ from: [lat, lon], to }) {
  return Math.atan2(lat - to[0], (to[1] - lon) * Math.cos((lat * Math.PI) / 180));
}
