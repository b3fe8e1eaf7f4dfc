// Why a task went to its driver, or to nobody.

import { aside, heading, link, paragraph, table } from "../dom.js";
import { count, counted, duration, km, score } from "../formats.js";
import { placeOf } from "../legs.js";
import { reasonInWords } from "../words.js";

const MARGIN = "A margin is the price, less the cost of the extra driving, the way home included.";
const LATER =
  "“Later rides” is how the trip changes what the driver is expected to add afterwards.";

/** What each policy's winner is best at, and the figures of a `{score, margin}` that show it. */
const POLICIES = new Map(
  Object.entries({
    "max-margin": {
      merit: "gains most from it",
      figures: ({ money }) => ({ Margin: (bid) => money(bid.margin) }),
      note: MARGIN,
    },
    nearest: {
      merit: "can be at the pickup first",
      figures: ({ money }) => ({
        "Time to spare": (bid) => duration(bid.score),
        Margin: (bid) => money(bid.margin),
      }),
      note: MARGIN,
    },
    lookahead: {
      merit: "gains most from it, counting later rides too",
      figures: ({ money, change }) => ({
        Margin: (bid) => money(bid.margin),
        "Later rides": (bid) => change(bid.score - bid.margin),
        Score: (bid) => money(bid.score),
      }),
      note: `${MARGIN} ${LATER}`,
    },
  }),
);
const OWN_POLICY = {
  merit: "has the highest score",
  figures: ({ money }) => ({
    Score: (bid) => score(bid.score),
    Margin: (bid) => money(bid.margin),
  }),
  note: MARGIN,
};

export function whyThisDriver(task, context) {
  const { market, formats } = context;
  const driver = (id) => driverLink(id, task, context);
  const title = heading("Why this driver");
  if (task.score === null) {
    const remark =
      task.cause === "REPLANNED"
        ? " got it in a trade of rides between two drivers, who earn more together this way. A trade has no score."
        : " has it. No comparison with other drivers was recorded for this answer.";
    return [title, paragraph(driver(task.driver_id), remark)];
  }
  const { merit, figures, note } = POLICIES.get(market.policy) ?? OWN_POLICY;
  const bids = [{ id: task.driver_id, score: task.score, margin: task.margin }];
  if (task.runner_up_id !== null) {
    bids.push({
      id: task.runner_up_id,
      score: task.runner_up_score,
      margin: task.runner_up_margin,
    });
  }
  const verdict =
    task.candidates === 1
      ? " was the only driver who could take it."
      : ` ${merit}, of the ${count(task.candidates)} drivers who could take it.`;
  const rows = Object.entries(figures(formats)).map(([label, cell]) => [label, ...bids.map(cell)]);
  return [
    title,
    paragraph(driver(task.driver_id), verdict),
    task.score === task.runner_up_score &&
      paragraph("It was a tie, which goes to the smallest id."),
    table(
      [["Driver", ...bids.map(({ id }) => driver(id))], ...rows],
      ["Chosen", "Runner-up"].slice(0, bids.length),
    ),
    aside(`The policy is ${market.policy}. ${note}`),
  ];
}

/** `drivers` are those on shift when it was answered. */
export function whyNobody(task, drivers, context) {
  const pickup = L.latLng(placeOf(task, "pickup"));
  const idle = drivers
    .filter(({ state }) => state === "idle" || state === "moving")
    .map(({ id, place }) => ({ id, away: pickup.distanceTo(place) / 1000 }))
    .sort((a, b) => a.away - b.away);
  return [
    heading("Why no driver"),
    paragraph(reasonInWords(task.reason).full),
    table([
      ["Time left until the pickup", duration(Math.max(0, task.pickup_by - task.decided_at))],
      ["On shift then", counted(drivers.length, "driver")],
      ["Of those, without a task", count(idle.length)],
      ["The nearest of them", idle[0] && driverLink(idle[0].id, task, context)],
      ["Away, as the crow flies", idle[0] && km(idle[0].away)],
    ]),
  ];
}

function driverLink(id, task, { visit }) {
  return link(id, () => visit({ kind: "driver", id, at: task.decided_at }));
}
