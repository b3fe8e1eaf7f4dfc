// Keeps asking the server through any outage, and keeps the page honest about one.

import { ApiError } from "./api.js";
import { showTrouble } from "./status.js";

const RETRY_MS = 1000;

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** The result of `ask`, or `undefined` after a failure, which is shown until `topic` succeeds. */
export async function attempt(topic, ask) {
  try {
    const answer = await ask();
    showTrouble(topic, null);
    return answer;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    showTrouble(topic, error);
    await sleep(RETRY_MS);
  }
}

/** The first true value that `ask` gives. */
export async function until(topic, ask) {
  while (true) {
    const answer = await attempt(topic, ask);
    if (answer) return answer;
    await rest(RETRY_MS);
  }
}

/** Runs `ask` again and again, one run at a time. */
export async function poll(topic, intervalMs, ask) {
  while (true) await Promise.all([attempt(topic, ask), rest(intervalMs())]);
}

/** A hidden tab is given no frames, and so asks nothing of the ledger. */
async function rest(ms) {
  await sleep(ms);
  await new Promise(requestAnimationFrame);
}
