// A stretch of a market's day, which can tell what the map and the figures show at any moment.

import { legsOf, pickupTimeOf, placeOf, whereabouts } from "./legs.js";

/** How long a rejection stays on the map. `scene_rejections.sql` looks back as far. */
export const LINGER_S = 600;

export class Scene {
  #rows;
  #shifts;

  constructor(rows) {
    this.#rows = rows;
    const [assignments, drives] = [rows.assignments, rows.drives].map((records) =>
      Map.groupBy(records, (record) => record.driver_id),
    );
    this.#shifts = rows.shifts.map(({ driver_id: id, shift_start, shift_end, lat, lon }) => {
      const all = legsOf(assignments.get(id) ?? [], drives.get(id) ?? []);
      const legs = all.filter(({ departs }) => shift_start <= departs && departs <= shift_end);
      return { id, start: shift_start, end: shift_end, restingPlace: [lat, lon], legs };
    });
  }

  /** Each has a `kind`, an `id`, a `state` and a `place`. A driver on the way has a `leg`. */
  marksAt(time) {
    return [...this.#requestsAt(time), ...this.driversAt(time)];
  }

  driversAt(time) {
    const drivers = [];
    for (const { id, start, end, restingPlace, legs } of this.#shifts) {
      if (time < start) continue;
      const { state, place, leg } = whereabouts(legs, restingPlace, time);
      if (time < end || leg) drivers.push({ kind: "driver", id, state, place, leg });
    }
    return drivers;
  }

  /** As `market_summary` would have had them, with the answers that stand now. */
  totalsAt(time) {
    const { start, totals: before, assignments, rejections, drives } = this.#rows;
    const hasCome = (when) => when !== null && start <= when && when <= time;
    const totals = { ...before };
    for (const task of assignments.filter(({ ended_at }) => hasCome(ended_at))) {
      if (task.status !== "finished") {
        totals.abandoned += 1;
        continue;
      }
      totals.served += 1;
      totals.revenue += task.price;
      totals.profit += task.margin;
      totals.empty_km += task.approach_km;
    }
    for (const drive of drives.filter((each) => each.cost !== null && hasCome(each.arrives_at))) {
      totals.profit -= drive.cost;
      totals.empty_km += drive.km;
    }
    totals.rejected += rejections.filter(({ decided_at }) => hasCome(decided_at)).length;
    return totals;
  }

  /** Newest first. A rejection has a `reason`, and an assignment a `driver_id`. */
  answersBy(time) {
    const { start, assignments, rejections, earlier } = this.#rows;
    return [...assignments, ...rejections]
      .filter(({ decided_at }) => start <= decided_at && decided_at <= time)
      .concat(earlier)
      .sort((a, b) => b.decided_at - a.decided_at);
  }

  #requestsAt(time) {
    const requests = [];
    const add = (task, state) =>
      requests.push({ kind: "task", id: task.task_id, state, place: placeOf(task, "pickup") });
    for (const task of this.#rows.assignments) {
      if (task.published_at <= time && time < pickupTimeOf(task)) add(task, "waiting");
    }
    for (const task of this.#rows.rejections) {
      if (task.published_at <= time && time < task.decided_at + LINGER_S) {
        add(task, time < task.decided_at ? "waiting" : "rejected");
      }
    }
    return requests;
  }
}
