// One driver: their shift, stop by stop, and their earnings.

import { get } from "../api.js";
import { aside, element, heading, row, table } from "../dom.js";
import { counted, km, percent } from "../formats.js";
import { legsOf, placeOf } from "../legs.js";
import { icon } from "../map/symbols.js";
import { STATES, STATUSES } from "../words.js";

export async function examineDriver({ id, at }, context) {
  const { market, formats } = context;
  const day = await get("driver", { market_id: market.market_id, driver_id: id, at });
  const legs = legsOf(day.assignments, day.drives);
  const span = [day.shift_start, day.ended_at ?? day.shift_end];
  return {
    record: day,
    span,
    selection: { legs, weight: 2, pins: endsOf(day), driverId: id },
    content: [
      earnings(day.earnings, formats),
      heading(`Shift of ${formats.date(day.shift_start)}`),
      strip(legs, span, formats),
      table(shiftTotals(day, legs, span, formats)),
      heading("Stop by stop"),
      stops(day, context),
    ],
  };
}

function endsOf(day) {
  const [origin, destination] = [placeOf(day, "origin"), placeOf(day, "destination")];
  if (String(origin) === String(destination)) return [{ place: origin, label: "Home" }];
  return [
    { place: origin, label: "Shift starts" },
    { place: destination, label: "Shift ends" },
  ];
}

function earnings(books, { money }) {
  const headline = element("p", { className: "headline" }, `${money(books?.earned ?? 0)} earned`);
  if (!books) return [headline, aside("Nothing is in the books for this driver yet.")];
  const unlessZero = (amount) => amount !== 0 && money(amount);
  return [
    headline,
    aside(`from ${counted(books.rides, "ride")}, before driving costs`),
    table([
      ["Fares", money(books.fares)],
      ["Fees", unlessZero(books.fees)],
      ["Commission", unlessZero(-books.commission)],
      ["Repaid for empty drives", unlessZero(books.repaid)],
      ["Paid out", unlessZero(books.paid)],
      ["Still owed", money(books.owed)],
    ]),
  ];
}

/** The shift from left to right. The thicker the line, the nearer to earning. */
function strip(legs, [start, end], { minute }) {
  const share = (time) => (100 * (Math.min(time, end) - start)) / (end - start);
  const block = ({ state, departs, until }) => {
    const node = element("i", { className: state, title: `${minute(departs)} ${STATES[state]}` });
    Object.assign(node.style, { left: `${share(departs)}%`, right: `${100 - share(until)}%` });
    return node;
  };
  const labels = [minute(start), "thick: with a rider · thin: empty", minute(end)];
  return [
    element("div", { className: "strip", ariaHidden: "true" }, legs.map(block)),
    element(
      "small",
      { className: "spread quiet" },
      labels.map((text) => element("span", {}, text)),
    ),
  ];
}

function shiftTotals(day, legs, [start, end], { money }) {
  const sum = (items, amount) => items.reduce((total, item) => total + amount(item), 0);
  const served = day.assignments.filter(({ status }) => status === "finished");
  const rides = legs.filter(({ state }) => state === "carrying");
  const ridingS = sum(rides, (leg) => leg.arrives - leg.departs);
  const driven = day.drives.filter(({ cost }) => cost !== null);
  return [
    ["Profit, after driving costs", money(sum(served, (task) => task.margin))],
    ["Share of the shift with a rider", end > start && percent(ridingS / (end - start))],
    [
      "Driven empty",
      km(sum(served, (task) => task.approach_km) + sum(driven, (drive) => drive.km)),
    ],
  ];
}

function stops(day, { formats: { minute, money }, visit }) {
  const ride = (task) => ({
    time: task.pickup_by,
    icon: icon(task.status === "cancelled" || task.status === "no_show" ? "rejected" : "carrying"),
    title: task.task_id,
    detail: `${STATUSES[task.status][0]} · margin ${money(task.margin)}`,
    end: money(task.price),
    onclick: () => visit({ kind: "task", id: task.task_id, at: task.published_at }),
  });
  const drive = ({ departs_at, expected_gain, km: length }) => ({
    time: departs_at,
    icon: icon(expected_gain === null ? "fetching" : "moving"),
    title: `${km(length)} ${expected_gain === null ? "driven empty" : "to wait elsewhere"}`,
    detail: expected_gain === null ? "its task fell away" : `expected gain ${money(expected_gain)}`,
  });
  const all = [...day.assignments.map(ride), ...day.drives.map(drive)];
  if (!all.length) return aside("No task so far.");
  return all
    .sort((a, b) => a.time - b.time)
    .map(({ time, detail, ...rest }) => row({ ...rest, detail: `${minute(time)} · ${detail}` }));
}
