// Fetches scenes as the playhead comes to them, so that a market may be of any length.

import { get } from "./api.js";
import { attempt } from "./polling.js";
import { Scene } from "./scene.js";
import { showTrouble } from "./status.js";

const SCENE_S = 1800;
const MOST_KEPT = 8;

const startOf = (time) => Math.floor(time / SCENE_S) * SCENE_S;

export class Scenes {
  /** The market's latest decision. A scene from before it is shown only until it is renewed. */
  sequence;
  #marketId;
  #kept = new Map();
  #isFetching = false;

  constructor({ market_id, last_sequence }) {
    this.#marketId = market_id;
    this.sequence = last_sequence;
  }

  /** The scene for `time` if it is here. Meanwhile fetches that one, or else the one for `soon`. */
  at(time, soon) {
    const kept = this.#kept.get(startOf(time));
    if (kept?.sequence !== this.sequence) this.#renew(time);
    else if (!this.#kept.has(startOf(soon))) this.#renew(soon);
    else showTrouble("scene", null);
    return kept?.scene;
  }

  async fetch(time) {
    const [start, sequence] = [startOf(time), this.sequence];
    const kept = this.#kept.get(start);
    if (kept?.sequence === sequence) return kept.scene;
    const query = { market_id: this.#marketId, start, end: start + SCENE_S, sequence };
    const scene = new Scene(await get("scene", query));
    this.#kept.delete(start);
    this.#kept.set(start, { scene, sequence });
    if (this.#kept.size > MOST_KEPT) this.#kept.delete(this.#kept.keys().next().value);
    return scene;
  }

  /** One at a time, so that a drag across the day fetches where it is, not all that it passed. */
  async #renew(time) {
    if (this.#isFetching) return;
    this.#isFetching = true;
    await attempt("scene", () => this.fetch(time));
    this.#isFetching = false;
  }
}
