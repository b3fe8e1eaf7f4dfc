// The panel that holds one task, one driver or a comparison.

import { writeAddress } from "../address.js";
import { ApiError } from "../api.js";
import { byId, element, fill } from "../dom.js";
import { compare } from "./comparison.js";
import { examineDriver } from "./driver.js";
import { examineTask } from "./task.js";

/** Each resolves to its `record`, the panel's `content`, a `selection` and its `span` of time. */
const EXAMINERS = { task: examineTask, driver: examineDriver };
const TITLES = { task: "Task", driver: "Driver" };

export class Inspector {
  #context;
  #body = byId("panel-body");
  /** What is on show. Its `leaving` is aborted when something else takes its place. */
  #current = null;
  #opener = null;

  /** `parts` are the `market` with its `formats`, `playhead`, `scenes` and `map`. */
  constructor(parts) {
    this.#context = { ...parts, visit: (subject) => this.visit(subject) };
    byId("close").onclick = () => this.close();
    document.addEventListener("keydown", ({ key }) => key === "Escape" && this.close());
  }

  /** A subject is a `kind` and an `id` and, to tell it from a namesake, perhaps a time `at`. */
  open({ kind, id, at = this.#context.playhead.time }) {
    this.#begin(`${TITLES[kind]} ${id}`, { kind, id, at });
    writeAddress({ [kind]: id });
    // On a phone the panel covers the lower half, and the map must be in the upper.
    byId("map").scrollIntoView();
    return this.refresh();
  }

  /** Opens it, and takes the map to a time and a place where it can be seen. */
  async visit(subject) {
    const { playhead, map } = this.#context;
    const found = await this.open(subject);
    if (!found) return;
    const [from, to] = found.span;
    if (playhead.time < from || playhead.time > to) playhead.pauseAt(from);
    map.bringIntoView(found.selection.pins.map(({ place }) => place));
  }

  compare() {
    const { leaving } = this.#begin("The best possible", null);
    compare(this.#body, this.#context, leaving.signal, () => this.compare());
  }

  async refresh() {
    const current = this.#current;
    if (!current?.subject || current.isLoading) return;
    current.isLoading = true;
    try {
      const found = await EXAMINERS[current.subject.kind](current.subject, this.#context);
      const record = JSON.stringify(found.record);
      // Drawing the same again would take the focus from whoever is reading it.
      if (current !== this.#current || record === current.record) return;
      current.record = record;
      fill(this.#body, found.content);
      this.#context.map.select(found.selection);
      return found;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (current === this.#current && !current.record) {
        fill(this.#body, element("p", { className: "fault" }, error.message));
      }
    } finally {
      current.isLoading = false;
    }
  }

  close() {
    if (!this.#current) return;
    this.#leave();
    byId("panel").hidden = true;
    (this.#opener.isConnected ? this.#opener : byId("map")).focus({ preventScroll: true });
  }

  #begin(title, subject) {
    if (!byId("panel").contains(document.activeElement)) this.#opener = document.activeElement;
    this.#leave();
    byId("panel").hidden = false;
    byId("panel-title").textContent = title;
    byId("panel-title").focus();
    fill(this.#body, element("div", { className: "spinner" }));
    this.#current = { subject, leaving: new AbortController() };
    return this.#current;
  }

  #leave() {
    this.#current?.leaving.abort();
    this.#current = null;
    this.#context.map.select(null);
    writeAddress({ task: null, driver: null });
  }
}
