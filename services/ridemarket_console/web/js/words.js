// The ledger's codes, in plain words.

export const DRIVER_STATES = {
  idle: "Idle",
  fetching: "To a pickup",
  carrying: "With a rider",
  moving: "Relocating",
};
export const REQUEST_STATES = { waiting: "Open", rejected: "Just rejected" };
export const STATES = { ...DRIVER_STATES, ...REQUEST_STATES };

/** Each is a label and a chip's tone. */
export const STATUSES = {
  assigned: ["Assigned", ""],
  picked_up: ["Picked up", ""],
  finished: ["Served", "good"],
  cancelled: ["Cancelled", "bad"],
  no_show: ["Rider did not show", "bad"],
  rejected: ["Rejected", "bad"],
};

export function standingOf({ halted, closed }) {
  if (halted) return ["Halted", "bad"];
  return closed ? ["Closed", ""] : ["Open", "good"];
}

const REASONS = {
  NO_DRIVER_IN_REACH: ["No driver in reach", "Nobody on shift could be at the pickup in time."],
  TASK_CAP_REACHED: ["Drivers at their cap", "Those in reach had taken all the tasks they may."],
  WINDOW_TOO_SHORT: ["Too little time", "Those in reach were too slow to make the drop-off."],
  SHIFT_ENDS_TOO_SOON: [
    "Shifts end too soon",
    "Those in reach could not have got to their own destination afterwards, within their shift.",
  ],
  UNPROFITABLE: ["Unprofitable", "Whoever could take it would have lost money."],
  PRICE_TOO_HIGH: ["Price too high", "The price was more than the rider would pay."],
  DRIVERS_DECLINED: ["All declined", "Everyone who could take it declined."],
  TURNED_DOWN: ["Turned down", "The ride was worth less than keeping its driver free."],
};

export function reasonInWords(code) {
  const [brief, full] = REASONS[code] ?? [code, code];
  return { brief, full };
}

/** Why an answer replaced an earlier one. */
export const CAUSES = {
  DRIVER_DECLINED: "a driver declined it",
  SHIFT_CHANGED: "its driver's shift changed",
  EARLIER_RIDE_CHANGED: "its driver's previous ride ended early or late, or fell away",
  REPLANNED: "it was fitted around another task, or given to another driver, to earn more",
};
