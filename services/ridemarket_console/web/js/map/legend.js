// What each symbol means and how many there are. A click hides or shows them.

import { byId, element, fill, setText } from "../dom.js";
import { count } from "../formats.js";
import { DRIVER_STATES, REQUEST_STATES } from "../words.js";
import { icon } from "./symbols.js";

export class Legend {
  /** Replaced on a change, never altered, so that the map can tell when to redraw. */
  hiddenStates = new Set();
  #counters = new Map();

  constructor() {
    const legend = byId("legend");
    const entry = ([state, label]) => {
      const box = element("input", { type: "checkbox", checked: true, value: state });
      this.#counters.set(state, element("b", { id: `count-${state}` }));
      const title = "Click to hide or show";
      return element("label", { title }, box, icon(state), label, this.#counters.get(state));
    };
    const group = (name, states) =>
      element(
        "div",
        { role: "group", ariaLabel: name },
        element("span", { className: "quiet" }, name),
        Object.entries(states).map(entry),
      );
    fill(legend, group("Drivers", DRIVER_STATES), group("Requests", REQUEST_STATES));
    legend.onchange = () => {
      const unticked = legend.querySelectorAll("input:not(:checked)");
      this.hiddenStates = new Set(Array.from(unticked, (box) => box.value));
    };
  }

  showCounts(marks) {
    const byState = Map.groupBy(marks, (mark) => mark.state);
    for (const [state, counter] of this.#counters) {
      setText(counter, count(byState.get(state)?.length ?? 0));
    }
  }
}
