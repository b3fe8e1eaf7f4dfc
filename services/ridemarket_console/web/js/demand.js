// The chart of requests through the day, assigned and rejected.

import { cssColour } from "./dom.js";
import { count } from "./formats.js";

const DAY_S = 86_400;

export class DemandChart {
  #plot;
  #span = [0, 1];

  constructor(container, formats) {
    const bars = (colour) => ({
      fill: cssColour(colour),
      width: 0,
      points: { show: false },
      paths: uPlot.paths.bars({ size: [0.85, Infinity] }),
    });
    const axis = { stroke: cssColour("quiet"), font: "11px system-ui, sans-serif", gap: 2 };
    const label = (time, step) =>
      step >= DAY_S || formats.minute(time) === "00:00" ? formats.day(time) : formats.minute(time);
    const size = () => ({ width: container.clientWidth, height: container.clientHeight });
    const options = {
      ...size(),
      padding: [8, 16, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      tzDate: (time) => uPlot.tzDate(new Date(time * 1000), formats.timeZone),
      scales: { x: { range: () => this.#span }, y: { range: (_, low, high) => [0, high || 1] } },
      // The bar of all requests stands behind that of the assigned, so the rejected show on top.
      series: [{}, bars("rejected"), bars("bar")],
      axes: [
        {
          ...axis,
          size: 22,
          grid: { show: false },
          ticks: { size: 4, width: 1, stroke: axis.stroke },
          incrs: [1, 5, 10, 30, 60, 120, 180, 360, 720, 1440, 10_080, 43_200].map((m) => m * 60),
          values: (_, times, __, ___, step) => times.map((time) => label(time, step)),
        },
        {
          ...axis,
          size: 36,
          ticks: { show: false },
          grid: { width: 1, stroke: cssColour("line") },
          splits: ({ scales }) => [0, scales.y.max],
          values: (_, amounts) => amounts.map(count),
        },
      ],
    };
    this.#plot = new uPlot(options, [[], [], []], container);
    new ResizeObserver(() => this.#plot.setSize(size())).observe(container);
  }

  /** The element that covers the bars exactly. */
  get overlay() {
    return this.#plot.over;
  }

  show({ starts_at, latest_at, bar_s, demand }) {
    this.#span = [starts_at, Math.max(latest_at, starts_at + 1)];
    // uPlot sizes bars by the least distance between two, so an empty one gives it the measure.
    const bars = [{ starts_at: (demand[0]?.starts_at ?? starts_at) - bar_s }, ...demand];
    this.#plot.setData([
      bars.map((bar) => bar.starts_at + bar_s / 2),
      bars.map(({ assigned = 0, rejected = 0 }) => assigned + rejected),
      bars.map(({ assigned = 0 }) => assigned),
    ]);
  }
}
