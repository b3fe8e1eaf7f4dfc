// What a driver does and where, worked out from decisions: the ledger keeps no location reports.
//
// A leg is a drive in a straight line `from` one place `to` another, between `departs` and
// `arrives`. Its `state` holds `until` a time that may be later, as when waiting at a pickup.

export const placeOf = (record, name) => [record[`${name}_lat`], record[`${name}_lon`]];

/** In order of departure. */
export function legsOf(assignments, drives) {
  const legs = [...drives.map(legOfDrive), ...assignments.flatMap(legsOfTask)];
  return legs.sort((a, b) => a.departs - b.departs);
}

/** The latest leg to have begun rules, since a new order cuts an earlier one short. */
export function whereabouts(legs, restingPlace, time) {
  const leg = legs.findLast(({ departs }) => departs <= time);
  if (!leg) return { state: "idle", place: restingPlace };
  if (time >= leg.until) return { state: "idle", place: leg.to };
  const { from, to, departs, arrives, state } = leg;
  const share = time < arrives ? (time - departs) / (arrives - departs) : 1;
  const place = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
  return { state, place, leg };
}

export const pickupTimeOf = (task) =>
  task.picked_up_at ?? Math.min(task.pickup_by, task.ended_at ?? Infinity);

function legsOfTask(task) {
  // What was driven for such a task is among the drives.
  if (task.status === "cancelled" || task.status === "no_show") return [];
  const [pickup, pickedUp] = [placeOf(task, "pickup"), pickupTimeOf(task)];
  const arrives = task.ended_at ?? task.dropoff_by;
  const approach = {
    state: "fetching",
    // Decisions in the ledger's first format do not say where a driver set out from.
    from: task.departs_lat === null ? pickup : placeOf(task, "departs"),
    to: pickup,
    departs: Math.min(task.departs_at, pickedUp),
    arrives: Math.min(task.arrives_at, pickedUp),
    until: pickedUp,
  };
  const ride = {
    state: "carrying",
    from: pickup,
    to: placeOf(task, "dropoff"),
    departs: pickedUp,
    arrives,
    until: task.status === "picked_up" ? Infinity : arrives,
  };
  return [approach, ride];
}

function legOfDrive(drive) {
  return {
    // A drive that nobody ordered was on the way to a task that fell away.
    state: drive.expected_gain === null ? "fetching" : "moving",
    from: placeOf(drive, "start"),
    to: placeOf(drive, "end"),
    departs: drive.departs_at,
    arrives: drive.arrives_at,
    until: drive.arrives_at,
  };
}
