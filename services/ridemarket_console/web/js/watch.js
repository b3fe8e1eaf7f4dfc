// Wires together the parts that show one market, and keeps them up to date.

import { readAddress, writeAddress } from "./address.js";
import { get } from "./api.js";
import { byId } from "./dom.js";
import { showLag, showTotals } from "./figures.js";
import { formatsOf } from "./formats.js";
import { FleetMap } from "./map/fleet-map.js";
import { Legend } from "./map/legend.js";
import { Feed } from "./panels/feed.js";
import { Inspector } from "./panels/inspector.js";
import { Playhead } from "./playhead.js";
import { poll } from "./polling.js";
import { Scenes } from "./scenes.js";
import { startSearch } from "./search.js";
import { showMarketStatus, showScreen } from "./status.js";
import { Timeline } from "./timeline.js";

const POLL_MS = { open: 1000, closed: 10_000 };
/** Safari throws if the address changes more often than three times a second. */
const ADDRESS_INTERVAL_MS = 500;
/** Figures that changed with every frame could not be read. */
const TEXT_INTERVAL_MS = 200;
const LONGEST_UNSEEN_S = 3;

export function watch(market, tiles) {
  showScreen("market");
  byId("tools").hidden = false;
  byId("policy").textContent = `Policy: ${market.policy}`;

  const [formats, playhead, scenes] = [formatsOf(market), new Playhead(market), new Scenes(market)];
  const legend = new Legend();
  const map = new FleetMap(tiles, (mark) => inspector.open(mark));
  const inspector = new Inspector({ market, formats, playhead, scenes, map });
  const feed = new Feed(formats, (subject) => inspector.visit(subject));
  const timeline = new Timeline(playhead, formats);
  startSearch(market.market_id, (subject) => inspector.visit(subject));
  byId("compare").onclick = () => inspector.compare();

  const { at, subject } = readAddress();
  if (at !== null) playhead.pauseAt(at);
  if (subject) inspector.open(subject);
  const pausedAt = () => (playhead.mode === "paused" ? Math.ceil(playhead.time) : null);
  setInterval(() => writeAddress({ at: pausedAt() }), ADDRESS_INTERVAL_MS);
  timeline.learn(market);
  timeline.render();

  keepInformed(market, { playhead, scenes, timeline, inspector, map });
  keepDrawn({ playhead, scenes, timeline, map, legend, feed, formats });
}

function keepInformed({ market_id }, { playhead, scenes, timeline, inspector, map }) {
  const query = { market_id };
  const intervalMs = () => (playhead.closed ? POLL_MS.closed : POLL_MS.open);
  let footprintSize = 0;
  poll("market", intervalMs, async () => {
    const latest = await get("market", query);
    scenes.sequence = latest.last_sequence;
    playhead.learn(latest);
    timeline.learn(latest);
    showMarketStatus(latest);
    inspector.refresh();
    // A city's outline changes little, so it is fetched again only once it has grown by a quarter.
    if (latest.requests + latest.shifts > 1.25 * footprintSize) {
      map.showFootprint(await get("footprint", query));
      footprintSize = latest.requests + latest.shifts;
    }
  });
  // The map needs no Kafka, so trouble with the lag is told in its own place.
  const unknownLag = ({ message }) => ({ unknown: message });
  poll("lag", intervalMs, () => get("lag", query).catch(unknownLag).then(showLag));
}

function keepDrawn({ playhead, scenes, timeline, map, legend, feed, formats }) {
  let shown = null;
  everyFrame((seconds) => {
    playhead.advance(seconds);
    const { time, soon } = playhead;
    const scene = scenes.at(time, soon);
    byId("fetching").hidden = Boolean(scene);
    // While the clock runs, there is nothing new to draw until somebody has moved by a pixel.
    const unseenS = soon === time ? 0 : Math.min(map.secondsPerPixel, LONGEST_UNSEEN_S);
    if (scene && (scene !== shown?.scene || Math.abs(time - shown.time) > unseenS)) {
      shown = { scene, time, marks: scene.marksAt(time) };
    }
    if (shown) map.draw(shown.marks, legend.hiddenStates);
  });

  let written = null;
  setInterval(() => {
    timeline.render();
    if (shown) feed.show(shown.scene.answersBy(shown.time));
    if (shown === written) return;
    written = shown;
    legend.showCounts(shown.marks);
    showTotals(shown.scene.totalsAt(shown.time), formats);
  }, TEXT_INTERVAL_MS);
}

function everyFrame(draw) {
  let last = document.timeline.currentTime;
  requestAnimationFrame(function frame(now) {
    requestAnimationFrame(frame);
    // A tab that was hidden goes on from where it was.
    draw(Math.min((now - last) / 1000, 1));
    last = now;
  });
}
