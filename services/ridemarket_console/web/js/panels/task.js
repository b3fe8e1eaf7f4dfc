// One task: its answer, the reason for that, and how it went.

import { get } from "../api.js";
import { aside, element, heading, paragraph, table } from "../dom.js";
import { km } from "../formats.js";
import { legsOf, placeOf } from "../legs.js";
import { LINGER_S } from "../scene.js";
import { CAUSES, STATUSES } from "../words.js";
import { whyNobody, whyThisDriver } from "./reasoning.js";

export async function examineTask({ id, at }, context) {
  const { market, formats, scenes } = context;
  const task = await get("task", { market_id: market.market_id, task_id: id, at });
  const [pickup, dropoff] = [placeOf(task, "pickup"), placeOf(task, "dropoff")];
  const [label, tone] = STATUSES[task.status];
  const isRejected = task.status === "rejected";
  const reasoning = isRejected
    ? whyNobody(task, (await scenes.fetch(task.decided_at)).driversAt(task.decided_at), context)
    : whyThisDriver(task, context);
  const driven = isRejected ? [] : legsOf([task], []);
  return {
    record: task,
    span: [task.decided_at, isRejected ? task.decided_at + LINGER_S : (task.ended_at ?? Infinity)],
    selection: {
      legs: driven.length ? driven : [{ state: "rejected", from: pickup, to: dropoff }],
      weight: 3,
      pins: [
        { place: pickup, label: "Pickup" },
        { place: dropoff, label: "Drop-off" },
      ],
      driverId: task.driver_id,
    },
    content: [
      paragraph(element("span", { className: `chip ${tone}` }, label)),
      reasoning,
      task.cause in CAUSES && aside(`This answer replaced an earlier one: ${CAUSES[task.cause]}.`),
      heading("The ride"),
      table(terms(task, formats)),
      heading(`Times on ${formats.date(task.published_at)}`),
      table(times(task, formats)),
      task.presumed && aside("Nobody reported the finish, so it is taken to have been on time."),
    ],
  };
}

const shown = (value, format) => value !== null && value !== undefined && format(value);

function terms(task, { money }) {
  return [
    ["Price", money(task.price)],
    ["The rider would pay up to", shown(task.willingness_to_pay, money)],
    ["Margin, after driving costs", shown(task.margin, money)],
    ["Drive to the pickup", shown(task.approach_km, km)],
    ["Length of the ride", shown(task.ride_km, km)],
  ];
}

function times(task, { second }) {
  const events = [
    ["Requested", task.published_at],
    ["Answered again", task.cause in CAUSES ? task.decided_at : null],
    ["Driver sets out", task.departs_at],
    ["Driver at the pickup", task.arrives_at],
    ["Pickup due", task.pickup_by],
    ["Picked up", task.picked_up_at],
    ["Drop-off due", task.dropoff_by],
    [task.status === "finished" ? "Dropped off" : STATUSES[task.status][0], task.ended_at],
  ];
  return events
    .filter(([, time]) => time)
    .sort(([, a], [, b]) => a - b)
    .map(([label, time]) => [label, second(time)]);
}
