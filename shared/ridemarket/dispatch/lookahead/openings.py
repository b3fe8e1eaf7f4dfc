"""Where in the drivers' days a task would fit: in a gap, or in place of a ride not yet begun."""

from typing import Any

import numpy as np

from ridemarket.compiled import Records, tight_kernel
from ridemarket.dispatch.lookahead.board import (
    Gap,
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
from ridemarket.market.travel import road_km, site_at

OPENING = np.dtype(
    [("score", "f8"), ("margin", "f8"), ("column", "i8"), ("position", "i8"), ("displaces", "i8")]
)


@tight_kernel
def find_openings(
    scene: Scene, tasks: Records, now: float, barred: Any, displaces: int, shortlist: Records
) -> int:
    """Shortlist the openings that call for the least driving, and score those closely.

    Returns how many openings there are in all. With `displaces` 1, each would oust a ride.
    """
    task, found = tasks[0], 0
    for column in range(len(scene.days)):
        day, rides = scene.days[column], scene.rides[column]
        if day.free_at > task.pickup_by or day.due_home_at < task.dropoff_by:
            continue
        if not is_at_work(day, now) or day.rides < displaces or day.tasks_left + displaces <= 0:
            continue
        done = rides_done_by(day, rides, task.pickup_by)
        first = max(done - displaces, rides_begun(day, rides, now))
        for position in range(first, min(done, day.rides - displaces) + 1):
            gap = gap_between(day, rides, position, position + displaces, now)
            if not _fits(scene.roads, day, gap, task) or column in barred:
                continue
            margin = _margin(scene.roads, day, gap, task)
            if margin + (rides[position - 1].profit if position else day.profit) >= 0:
                score = _score(scene, column, position, displaces, task, now, False)
                _rank(shortlist, found, (score, margin, column, position, displaces))
                found += 1
    for index in range(min(found, len(shortlist))):
        opening = shortlist[index]
        leave_out(scene, opening.column)
        opening.score = _score(scene, opening.column, opening.position, displaces, task, now, True)
    return found


@tight_kernel
def _fits(roads: float, day: Any, gap: Gap, task: Any) -> bool:
    return (
        can_cross(roads, day, gap_before(task, gap))
        and can_cross(roads, day, gap_after(task, gap))
        and day.pace <= task.slowest_pace
    )


@tight_kernel
def _margin(roads: float, day: Any, gap: Gap, task: Any) -> float:
    home = site_at(day.home)
    km = road_km(roads, gap.start, site_at(task.pickup)) + task.km
    km += road_km(roads, site_at(task.dropoff), home) - road_km(roads, gap.start, home)
    return task.price - day.cost_per_km * km


@tight_kernel
def _score(
    scene: Scene, column: int, position: int, displaces: int, task: Any, now: float, closely: bool
) -> float:
    """How much more the driver's day is worth with the task than it is now."""
    day, rides = scene.days[column], scene.rides[column]
    gap = gap_between(day, rides, position, position + displaces, now)
    with_task = _worth_around(scene, day, gap, task, now, closely)
    if displaces:
        return with_task - _worth_around(scene, day, gap, rides[position], now, closely)
    return with_task - worth(scene, day, gap, now, closely)


@tight_kernel
def _worth_around(scene: Scene, day: Any, gap: Gap, ride: Any, now: float, closely: bool) -> float:
    before = worth(scene, day, gap_before(ride, gap), now, closely)
    after = worth(scene, day, gap_after(ride, gap), now, closely)
    return before + ride.price - day.cost_per_km * ride.km + after


@tight_kernel
def _rank(shortlist: Records, found: int, new: tuple[float, float, int, int, int]) -> None:
    """Insert it in order of score, letting the last one drop off the end."""
    index = min(found, len(shortlist))
    while index and shortlist[index - 1].score < new[0]:
        if index < len(shortlist):
            shortlist[index] = shortlist[index - 1]
        index -= 1
    if index < len(shortlist):
        entry = shortlist[index]
        entry.score, entry.margin, entry.column, entry.position, entry.displaces = new
