// The controls of the playhead.

import { DemandChart } from "./demand.js";
import { byId, setText } from "./dom.js";
import { duration } from "./formats.js";

const STEPS_PER_BAR = 15;

export class Timeline {
  #playhead;
  #formats;
  #chart;
  #scrubber = byId("scrubber");

  constructor(playhead, formats) {
    this.#playhead = playhead;
    this.#formats = formats;
    this.#chart = new DemandChart(byId("demand"), formats);
    this.#chart.overlay.append(this.#scrubber);

    this.#scrubber.oninput = ({ target: { valueAsNumber: time, step } }) => {
      if (time + Number(step) > playhead.latest) playhead.follow();
      else playhead.pauseAt(time);
    };
    this.#scrubber.onkeydown = (event) => {
      if (event.key !== " ") return;
      event.preventDefault();
      playhead.toggle();
    };
    byId("play").onclick = () => playhead.toggle();
    byId("follow").onclick = () => playhead.follow();
    byId("speed").onchange = ({ target }) => (playhead.speed = Number(target.value));
    playhead.speed = Number(byId("speed").value);
  }

  learn(market) {
    const { starts_at, latest_at, bar_s, demand } = market;
    const step = bar_s / STEPS_PER_BAR;
    Object.assign(this.#scrubber, {
      min: Math.floor(starts_at / step) * step,
      max: latest_at,
      step,
    });
    this.#chart.show(market);
    setText(byId("bar-width"), `Requests per ${duration(bar_s)}:`);

    const size = (bar) => bar.assigned + bar.rejected;
    const busiest = demand.toSorted((a, b) => size(b) - size(a))[0];
    byId("busiest").onclick = () => {
      this.#playhead.playFrom(busiest?.starts_at ?? starts_at);
      byId("play").focus();
    };
  }

  render() {
    const { time, mode, closed, isRunning, isOver } = this.#playhead;
    const { second, date, timeZone } = this.#formats;
    this.#scrubber.value = time;
    this.#scrubber.ariaValueText = `${second(time)}, ${date(time)}`;
    setText(byId("clock"), second(time));
    setText(byId("date"), `${date(time)}, ${timeZone}`);
    setText(byId("play"), isRunning ? "Pause" : "Play");

    const isLive = mode === "following" && !closed;
    setText(byId("follow"), closed ? "To the end" : isLive ? "● Live" : "Back to live");
    byId("follow").disabled = isLive || isOver;
    byId("follow").classList.toggle("live", isLive);
    byId("speed").disabled = isLive;
    byId("ended").hidden = !isOver;
  }
}
