// The four figures above the map.

import { byId, setText } from "./dom.js";
import { count, counted, duration, km, percent } from "./formats.js";

/** The dispatcher's lag is only known to within 3 s, so less than this may be none at all. */
const KEEPING_UP_S = 5;

export function showTotals({ served, rejected, abandoned, profit, revenue, empty_km }, { money }) {
  const ended = served + rejected + abandoned;
  if (ended)
    show("served", percent(served / ended), `${count(served)} of ${counted(ended, "request")}`);
  else show("served", "–", "no request has ended yet");
  show("profit", money(profit), `from ${money(revenue)} in fares`);
  show("empty-km", km(empty_km), served ? `${km(empty_km / served)} for each ride` : "");
}

export function showLag({ dispatcher_s, ledger_s, unknown }) {
  const worst = Math.max(dispatcher_s, ledger_s);
  const isBehind = worst >= KEEPING_UP_S;
  const laggard = dispatcher_s > ledger_s ? "dispatcher" : "ledger";
  if (unknown) show("lag", "Unknown", unknown);
  else if (isBehind) show("lag", duration(worst), `the ${laggard} is behind`);
  else show("lag", worst ? `Under ${KEEPING_UP_S} s` : "None", "keeping up with events");
  byId("lag").classList.toggle("fault", isBehind);
  byId("lag").lastElementChild.title = unknown ?? "";
}

function show(id, figure, remark) {
  const [large, small] = byId(id).querySelectorAll("dd");
  setText(large, figure);
  setText(small, remark);
}
