// Which screen is up, and whether what it shows can be trusted.

import { byId, setText } from "./dom.js";
import { standingOf } from "./words.js";

const troubles = new Map();
let market = null;

export function showScreen(id) {
  for (const screen of document.querySelector("main").children) screen.hidden = screen.id !== id;
}

export function showMarketStatus(latest) {
  market = latest;
  render();
}

export function showTrouble(topic, error) {
  if (error) troubles.set(topic, error);
  else if (!troubles.delete(topic)) return;
  render();
}

function render() {
  const [trouble] = troubles.values();
  const isDisconnected = Boolean(trouble) && (trouble.status === 0 || trouble.status >= 500);
  document.body.classList.toggle("disconnected", isDisconnected);

  const standing = isDisconnected ? ["Disconnected", "bad"] : market && standingOf(market);
  const [chip, banner] = [byId("standing"), byId("trouble")];
  chip.hidden = !standing;
  if (standing) {
    setText(chip, standing[0]);
    chip.className = `chip ${standing[1]}`;
  }
  setText(banner, warning(trouble, isDisconnected));
  banner.hidden = !banner.textContent;
}

function warning(trouble, isDisconnected) {
  if (isDisconnected) {
    return `${trouble.message} Trying again${market ? ", and showing what was last known" : ""}.`;
  }
  if (market?.halted) return `The ledger has stopped recording this market: ${market.halted}.`;
  return trouble?.message ?? "";
}
