// From an empty page to a market on show.

import { readAddress, writeAddress } from "./address.js";
import { get } from "./api.js";
import { byId } from "./dom.js";
import { showPicker } from "./picker.js";
import { until } from "./polling.js";
import { enter } from "./session.js";
import { showMarketStatus, showScreen } from "./status.js";
import { watch } from "./watch.js";

async function newestMarketId() {
  const [newest] = await get("markets");
  if (!newest) showScreen("empty");
  return newest?.market_id;
}

async function begunMarket(marketId) {
  try {
    const market = await get("market", { market_id: marketId });
    showMarketStatus(market);
    if (market.starts_at !== null) return market;
    showScreen("unstarted");
  } catch (error) {
    if (error.status !== 404 && error.status !== 400) throw error;
    byId("missing-id").textContent = marketId;
    showScreen("missing");
  }
}

const { tiles } = await enter();
const marketId = readAddress().marketId || (await until("market", newestMarketId));
writeAddress({ market: marketId });
document.title = `${marketId} · ridemarket`;
showPicker(marketId);
watch(await until("market", () => begunMarket(marketId)), tiles);
