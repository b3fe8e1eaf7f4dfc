// The live dispatch beside the optimizer's best plan, and the bound on any plan.

import { ApiError, call, stream } from "../api.js";
import { aside, element, fill, paragraph, table } from "../dom.js";
import { count, duration, finePercent, km, percent } from "../formats.js";

/** Runs until the result is shown, or until `signal` says that the viewer has left. */
export async function compare(body, { market, formats }, signal, again) {
  const retry = element("button", { className: "button", onclick: again }, "Compare again");
  const search = new Search(formats);
  fill(body, search.content);
  try {
    for await (const update of stream("comparison", { market_id: market.market_id }, signal)) {
      if (update.error) throw new ApiError(503, update.error);
      if (update.job) search.begin(update.job);
      if (update.progress) search.show(update.progress);
      if (update.result) return fill(body, outcome(update.result, market, formats), retry);
    }
    throw new ApiError(0);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (signal.aborted) return;
    fill(body, element("p", { className: "fault", role: "alert" }, error.message), retry);
  }
}

/** The panel while the optimizer works. */
class Search {
  #formats;
  #bar = element("progress", { ariaLabel: "Time used" });
  #standing = element("div", {}, aside("Reading the market…"));
  #stop = element(
    "button",
    { className: "button", disabled: true },
    "Stop, and use the best so far",
  );

  constructor(formats) {
    this.#formats = formats;
    const intro =
      "The optimizer is planning this market as if every request were known in advance.";
    this.content = [paragraph(intro), this.#bar, this.#standing, this.#stop];
  }

  begin({ job_id, time_limit_s }) {
    this.#bar.max = time_limit_s;
    this.#stop.disabled = false;
    this.#stop.onclick = () => {
      this.#stop.disabled = true;
      // If this fails then so does the stream, which tells of it.
      call("DELETE", "comparison", { job_id }).catch(() => {});
    };
  }

  show({ elapsed_s, value, bound, gap }) {
    this.#bar.value = elapsed_s;
    fill(
      this.#standing,
      aside(`${duration(elapsed_s)} of at most ${duration(this.#bar.max)}`),
      meters(bound, this.#formats, { plan: ["Best plan so far", value] }),
      paragraph(`The gap between them is ${finePercent(gap)}.`),
    );
  }
}

function outcome(result, { objective, policy }, formats) {
  const { live, plan, bound } = result;
  const { money } = formats;
  const both = (label, cell) => [label, cell(live), cell(plan)];
  const missed = plan[objective] - live[objective];
  const headline = bound > 0 ? `Live made ${percent(live[objective] / bound)}` : "Nothing to earn";
  return [
    element("p", { className: "headline", role: "status" }, headline),
    bound > 0 && aside(`of the most ${objective} that any plan could make.`),
    paragraph(
      missed > 0
        ? `Knowing every request in advance, the best plan makes ${money(missed)} more.`
        : `The optimizer found no plan with more ${objective} than the live dispatch.`,
    ),
    meters(bound, formats, {
      live: [`Live, by ${policy}`, live[objective]],
      plan: ["Best plan, with hindsight", plan[objective]],
    }),
    table(
      [
        both(`Served, of ${count(result.tasks)}`, ({ served }) => count(served)),
        both("Fares", ({ revenue }) => money(revenue)),
        both("Driven empty", ({ empty_km }) => km(empty_km)),
      ],
      ["Live", "Best plan"],
    ),
    caveats(result).map((text) => aside(text)),
  ];
}

function caveats({ optimal, gap, cut_short, closed }) {
  return [
    optimal ? "The plan is proven optimal." : `The plan's gap to the bound is ${finePercent(gap)}.`,
    cut_short && "The search was cut short. With longer, it may close more of that gap.",
    !closed &&
      "The market is still open. Rides under way count for the plan, but not yet for the live dispatch.",
  ].filter(Boolean);
}

/** Bars to one scale, the last of which is the bound. */
function meters(bound, { money }, results) {
  const all = { ...results, bound: ["Bound: no plan can beat this", bound] };
  return Object.entries(all).map(([kind, [label, amount]]) => {
    const bar = element("i");
    bar.style.width = `${bound > 0 ? Math.min(100, Math.max(0, (100 * amount) / bound)) : 0}%`;
    const caption = element("div", { className: "spread" }, label, element("b", {}, money(amount)));
    return element("div", { className: `meter ${kind}` }, caption, bar);
  });
}
