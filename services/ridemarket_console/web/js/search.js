// Finds a task or a driver by any part of the id.

import { get } from "./api.js";
import { aside, byId, fill, row } from "./dom.js";
import { actAsDropdown } from "./dropdown.js";

const TYPING_PAUSE_MS = 150;

export function startSearch(marketId, onPick) {
  const [form, list] = [byId("search"), byId("matches")];
  const input = form.querySelector("input");
  let timer;

  function dismiss() {
    clearTimeout(timer);
    list.hidden = true;
  }

  function pick(match) {
    form.reset();
    dismiss();
    onPick(match);
  }

  const entry = (match) => row({ title: match.id, end: match.kind, onclick: () => pick(match) });

  /** Lists the matches and returns them, unless the text has changed meanwhile. */
  async function find() {
    const text = input.value.trim();
    if (!text) return dismiss();
    let [matches, excuse] = [[], "No task or driver has that in its id."];
    try {
      matches = await get("search", { market_id: marketId, text });
    } catch (error) {
      excuse = error.message;
    }
    if (text !== input.value.trim()) return;
    fill(list, matches.length ? matches.map(entry) : aside(excuse));
    list.hidden = false;
    return matches;
  }

  input.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(find, TYPING_PAUSE_MS);
  };
  form.onsubmit = async (event) => {
    event.preventDefault();
    clearTimeout(timer);
    const [best] = (await find()) ?? [];
    if (best) pick(best);
  };
  actAsDropdown(form, list, dismiss);
}
