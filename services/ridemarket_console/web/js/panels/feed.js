// The latest answers, beside the map. They are also the way to a task without a pointer.

import { aside, byId, fill, heading, row } from "../dom.js";
import { count, duration } from "../formats.js";
import { icon } from "../map/symbols.js";
import { LINGER_S } from "../scene.js";
import { reasonInWords } from "../words.js";

const MOST_LISTED = 6;

export class Feed {
  #node = byId("feed");
  #formats;
  #onPick;
  #listed = null;

  constructor(formats, onPick) {
    this.#formats = formats;
    this.#onPick = onPick;
  }

  show({ assignments, rejections }) {
    // A list that moved under the pointer or the focus could not be used.
    const isPointedAt = matchMedia("(hover)").matches && this.#node.querySelector(".row:hover");
    if (isPointedAt || this.#node.querySelector(":focus-visible")) return;
    const listed = JSON.stringify(
      [assignments, rejections].map((tasks) => [tasks.length, tasks.slice(0, MOST_LISTED)]),
    );
    if (listed === this.#listed) return;
    this.#listed = listed;
    fill(
      this.#node,
      aside("Click a request to see why it got its answer, or a driver on the map for their day."),
      this.#list("Rejected", rejections, "rejected", (task) => reasonInWords(task.reason).brief),
      this.#list("Assigned", assignments, "waiting", (task) => `to driver ${task.driver_id}`),
    );
  }

  #list(verb, tasks, state, describe) {
    const { minute, money } = this.#formats;
    const entry = (task) =>
      row({
        icon: icon(state),
        title: task.task_id,
        detail: `${minute(task.decided_at)} · ${describe(task)}`,
        end: money(task.price),
        onclick: () => this.#onPick({ kind: "task", id: task.task_id }),
      });
    return [
      heading(`${verb} in the last ${duration(LINGER_S)}: ${count(tasks.length)}`),
      tasks.slice(0, MOST_LISTED).map(entry),
    ];
  }
}
