// The latest answers, beside the map. They are also the way to a task without a pointer.

import { aside, byId, fill, heading, row } from "../dom.js";
import { icon } from "../map/symbols.js";
import { reasonInWords } from "../words.js";

/** Of each kind. `scene_earlier.sql` gives as many. */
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

  show(answers) {
    // A list that moved under the pointer or the focus could not be used.
    const isPointedAt = matchMedia("(hover)").matches && this.#node.querySelector(".row:hover");
    if (isPointedAt || this.#node.querySelector(":focus-visible")) return;
    const assigned = answers.filter((task) => !task.reason).slice(0, MOST_LISTED);
    const rejected = answers.filter((task) => task.reason).slice(0, MOST_LISTED);
    const listed = JSON.stringify([assigned, rejected]);
    if (listed === this.#listed) return;
    this.#listed = listed;
    fill(
      this.#node,
      aside("Click a request to see why it got its answer, or a driver on the map for their day."),
      heading("Latest assignments"),
      this.#list(assigned, "waiting", (task) => `to driver ${task.driver_id}`),
      heading("Latest rejections"),
      this.#list(rejected, "rejected", (task) => reasonInWords(task.reason).brief),
    );
  }

  #list(tasks, state, describe) {
    const { minute, money } = this.#formats;
    const entry = (task) =>
      row({
        icon: icon(state),
        title: task.task_id,
        detail: `${minute(task.decided_at)} · ${describe(task)}`,
        end: money(task.price),
        onclick: () => this.#onPick({ kind: "task", id: task.task_id }),
      });
    return tasks.length ? tasks.map(entry) : aside("None so far.");
  }
}
