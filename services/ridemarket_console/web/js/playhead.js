// The moment of the market's day that is on show.

/** A little longer than the wait for news, so that the fleet does not stop between two polls. */
const GLIDE_S = 1.3;
/** Beyond this, following would skip whole scenes between frames, so it jumps. */
const LONGEST_GLIDE_S = 1800;

export class Playhead {
  /** "following" the latest news, "playing" what is past, or "paused". */
  mode = "following";
  /** Market seconds per second, when playing. */
  speed = 60;
  #glideSpeed = 0;

  constructor(market) {
    this.time = market.latest_at;
    this.learn(market);
  }

  learn({ starts_at, latest_at, closed }) {
    Object.assign(this, { first: starts_at, latest: latest_at, closed });
    const behind = latest_at - this.time;
    this.#glideSpeed = behind / GLIDE_S;
    const jumps = behind > LONGEST_GLIDE_S || matchMedia("(prefers-reduced-motion)").matches;
    if (this.mode === "following" && jumps) this.time = latest_at;
    this.time = this.#inRange(this.time);
  }

  get isOver() {
    return this.closed && this.time === this.latest;
  }

  get isRunning() {
    return this.mode !== "paused" && !this.isOver;
  }

  /** Where it will be in a second. */
  get soon() {
    return this.#inRange(this.time + this.#rate);
  }

  advance(seconds) {
    this.time = this.#inRange(this.time + seconds * this.#rate);
    if (this.mode === "playing" && this.time === this.latest) this.follow();
  }

  pauseAt(time) {
    this.mode = "paused";
    this.time = this.#inRange(time);
  }

  playFrom(time) {
    this.mode = "playing";
    this.time = this.#inRange(time);
  }

  follow() {
    this.mode = "following";
    this.time = this.latest;
  }

  toggle() {
    if (this.isRunning) this.pauseAt(this.time);
    else this.playFrom(this.isOver ? this.first : this.time);
  }

  get #rate() {
    return { following: Math.max(0, this.#glideSpeed), playing: this.speed, paused: 0 }[this.mode];
  }

  #inRange(time) {
    return Math.min(Math.max(time, this.first), this.latest);
  }
}
