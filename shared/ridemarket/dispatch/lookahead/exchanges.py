"""Two drivers trade the rest of their routes, where that saves driving or leaves better cover."""

import math

from ridemarket.compiled import tight_kernel
from ridemarket.dispatch.lookahead.board import (
    can_cross,
    gap_after,
    gap_before,
    gap_between,
    is_at_work,
    rides_begun,
    rides_done_by,
)
from ridemarket.dispatch.lookahead.outlook import Scene, leave_out
from ridemarket.dispatch.lookahead.worth import worth

Cut = tuple[int, int]
"""A driver's column, and how many of their rides come before the cut."""


@tight_kernel
def best_exchange(scene: Scene, cut: Cut, now: float) -> tuple[Cut, float]:
    """The other cut at which to trade what follows this one, and the gain."""
    ride, own = scene.rides[cut[0], cut[1]], _worth_after(scene, cut, cut, now, False)
    best, best_gain = cut, 0.0
    for column in range(len(scene.days)):
        day = scene.days[column]
        if day.free_at > ride.pickup_by or day.due_home_at < ride.dropoff_by:
            continue
        other = column, rides_done_by(day, scene.rides[column], ride.pickup_by)
        if column == cut[0] or not is_at_work(day, now):
            continue
        if other[1] < rides_begun(day, scene.rides[column], now):
            continue
        gain = _worth_after(scene, other, cut, now, False)
        if gain > -math.inf:
            gain += _worth_after(scene, cut, other, now, False) - own
            gain -= _worth_after(scene, other, other, now, False)
        if best_gain < gain < math.inf:
            best, best_gain = other, gain
    if best == cut:
        return cut, 0.0
    return best, _close_gain(scene, cut, best, now) + _close_gain(scene, best, cut, now)


@tight_kernel
def _close_gain(scene: Scene, head: Cut, tail: Cut, now: float) -> float:
    leave_out(scene, head[0])
    return _worth_after(scene, head, tail, now, True) - _worth_after(scene, head, head, now, True)


@tight_kernel
def _worth_after(scene: Scene, head: Cut, tail: Cut, now: float, closely: bool) -> float:
    """What one driver's day is worth from a cut on, if the rides after another cut follow it."""
    day, stop = scene.days[head[0]], scene.days[tail[0]].rides
    if stop - tail[1] > day.tasks_left + day.rides - head[1]:
        return -math.inf
    gap, total = gap_between(day, scene.rides[head[0]], head[1], day.rides, now), 0.0
    for position in range(tail[1], stop):
        ride = scene.rides[tail[0], position]
        if not can_cross(scene.roads, day, gap_before(ride, gap)) or day.pace > ride.slowest_pace:
            return -math.inf
        total += worth(scene, day, gap_before(ride, gap), now, closely) - day.cost_per_km * ride.km
        gap = gap_after(ride, gap)
    if not can_cross(scene.roads, day, gap):
        return -math.inf
    return total + worth(scene, day, gap, now, closely)
