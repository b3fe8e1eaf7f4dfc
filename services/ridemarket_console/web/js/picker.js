// The list of markets. Each is a page of its own.

import { hrefOf } from "./address.js";
import { get } from "./api.js";
import { aside, byId, element, fill, row } from "./dom.js";
import { actAsDropdown } from "./dropdown.js";
import { standingOf } from "./words.js";

export function showPicker(currentId) {
  const [picker, list] = [byId("picker"), byId("markets")];

  function entry(market) {
    const [label, tone] = standingOf(market);
    return row({
      title: market.market_id,
      detail: `Policy: ${market.policy}`,
      end: element("span", { className: `chip ${tone}` }, label),
      href: hrefOf(market.market_id),
      ariaCurrent: market.market_id === currentId ? "page" : null,
    });
  }

  picker.hidden = false;
  byId("picked").textContent = currentId;
  picker.ontoggle = async () => {
    if (!picker.open) return;
    fill(list, aside("Loading…"));
    try {
      const markets = await get("markets");
      fill(list, markets.length ? markets.map(entry) : aside("The ledger has no markets yet."));
    } catch (error) {
      fill(list, aside(error.message));
    }
  };
  actAsDropdown(picker, list, () => (picker.open = false));
}
