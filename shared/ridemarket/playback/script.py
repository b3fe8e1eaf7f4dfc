"""A market's events, in the order in which they happen."""

import hashlib
import heapq
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import msgspec

from ridemarket.dispatch import events
from ridemarket.dispatch.decisions import Decision, RideEnded, TaskAssigned, TaskRejected
from ridemarket.dispatch.events import Event
from ridemarket.market.checks import choice_of
from ridemarket.market.market import Market
from ridemarket.market.objective import Objective
from ridemarket.market.task import Task
from ridemarket.market.time import to_microsecond
from ridemarket.playback.history import history_for
from ridemarket.playback.mishaps import DECLINE_AFTER_S, NO_SHOW_AFTER_S, Mishaps
from ridemarket.playback.whereabouts import Whereabouts

CatchUp = Callable[[], Iterable[Decision]]
"""Waits until every event so far is answered, and returns the decisions not yet handed over."""

# What happens at one instant happens in this order.
_RIDE_END, _LOCATIONS, _PUBLICATION, _CANCELLATION, _DECLINE, _PICKUP = range(6)
_LONGEST_OVERRUN_S = 86_400.0


def opening_of(
    market: Market,
    policy: str,
    objective: Objective | str = Objective.PROFIT,
    mishaps: Mishaps | None = None,
    *,
    history: Sequence[Market] = (),
    may_turn_down: bool = False,
) -> events.MarketOpened:
    starts = [driver.shift_start for driver in market.drivers]
    starts += [task.published_at for task in market.tasks[:1]]
    content = msgspec.msgpack.encode([market.tasks, market.drivers, mishaps or Mishaps()])
    return events.MarketOpened(
        settings=market.settings,
        policy=policy,
        at=min(starts, default=0.0),
        objective=choice_of(Objective, objective),
        # These drivers never fall silent, however seldom they are asked to report.
        silence_limit_s=0,
        fingerprint=hashlib.sha256(content).hexdigest()[:32],
        history=history_for(market, policy, history),
        may_turn_down=may_turn_down,
    )


def play(
    market: Market,
    catch_up: CatchUp,
    location_interval_s: float = 0,
    mishaps: Mishaps | None = None,
) -> Iterator[Event]:
    """Every event after the opening. With an interval of 0, drivers report no locations."""
    yield from map(events.ShiftAnnounced, market.drivers)
    yield from _Street(market, catch_up, location_interval_s, mishaps or Mishaps()).happenings()
    yield events.MarketClosed()


class _Street:
    """The riders and the drivers. They wait for answers only when their next act depends on one."""

    def __init__(
        self, market: Market, catch_up: CatchUp, location_interval_s: float, mishaps: Mishaps
    ) -> None:
        self._catch_up, self._interval_s, self._mishaps = catch_up, location_interval_s, mishaps
        self._unpublished = iter(market.tasks)
        self._agenda: list[tuple[float, int, str, Any]] = []
        self._open_rides: dict[str, TaskAssigned] = {}
        self._overrunning: dict[str, float] = {}
        """When each ride under way was due to end, if it will end later."""
        self._unanswered: set[str] = set()
        self._upset = False
        """Whether an event since the last catch-up may have changed an earlier answer."""
        self._behind_since = math.inf
        self._whereabouts = Whereabouts(market) if location_interval_s else None
        self._plan_next_publication()

    def happenings(self) -> Iterator[Event]:
        agenda, may_decline = self._agenda, self._mishaps.decline_rate > 0
        next_round = self._whereabouts.next_on_shift(0) if self._whereabouts else math.inf
        while agenda:
            time, kind = agenda[0][:2]
            is_round = next_round <= time and (next_round, _LOCATIONS) < (time, kind)
            if may_decline and min(time, next_round) >= self._behind_since + DECLINE_AFTER_S:
                self._follow_decisions()
            elif is_round and self._whereabouts:
                self._follow_decisions()
                yield from self._whereabouts.reports(next_round, self._open_rides)
                next_round = self._whereabouts.next_on_shift(
                    to_microsecond(next_round + self._interval_s)
                )
            elif event := self._act(*heapq.heappop(agenda)):
                self._behind_since = min(self._behind_since, time)
                yield event

    def _act(self, time: float, kind: int, task_id: str, subject: Any) -> Event | None:
        if kind == _PUBLICATION:
            return self._publish(subject)
        if kind == _PICKUP:
            return self._pick_up(subject)
        if kind == _RIDE_END:
            event, is_as_planned = subject
            self._overrunning.pop(task_id, None)
            self._upset |= not is_as_planned
            return event  # type: ignore[no-any-return]
        self._upset = True
        if kind == _DECLINE:
            return events.DriverDeclined(task_id, time, subject)
        return events.TaskCancelled(task_id, time)

    def _plan_next_publication(self) -> None:
        if task := next(self._unpublished, None):
            heapq.heappush(self._agenda, (task.published_at, _PUBLICATION, task.task_id, task))

    def _publish(self, task: Task) -> Event:
        self._plan_next_publication()
        self._unanswered.add(task.task_id)
        if task.cancelled_at is not None and task.cancelled_at <= task.pickup_by:
            heapq.heappush(self._agenda, (task.cancelled_at, _CANCELLATION, task.task_id, None))
        else:
            heapq.heappush(self._agenda, (task.pickup_by, _PICKUP, task.task_id, task))
        if task.finished_at is not None or task.cancelled_at is not None:
            task = replace(task, finished_at=None, cancelled_at=None)
        return events.TaskPublished(task)

    def _pick_up(self, task: Task) -> Event | None:
        task_id = task.task_id
        overdue = [name for name, due_at in self._overrunning.items() if due_at <= task.pickup_by]
        # A yes stays a yes when drivers trade tasks, so who comes matters only if somebody is late.
        if self._upset or overdue or task_id in self._unanswered:
            self._follow_decisions()
        rides = self._open_rides
        if (ride := rides.get(task_id)) is None:
            return None
        # A driver who is still on an earlier ride cannot come. The engine learns it when that ends.
        if any(name in rides and rides[name].driver_id == ride.driver_id for name in overdue):
            return None
        end = self._end_of(task)
        if end.at > task.dropoff_by:
            self._overrunning[task_id] = task.dropoff_by
        is_as_planned = type(end) is events.RideFinished and end.at == task.dropoff_by
        heapq.heappush(self._agenda, (end.at, _RIDE_END, task_id, (end, is_as_planned)))
        return (
            None
            if type(end) is events.RiderMissed
            else events.RiderPickedUp(task_id, task.pickup_by)
        )

    def _end_of(self, task: Task) -> events.RideEvent:
        latest = task.dropoff_by + _LONGEST_OVERRUN_S
        if task.cancelled_at is not None:
            return events.TaskCancelled(task.task_id, min(task.cancelled_at, latest))
        if self._mishaps.is_no_show(task.task_id):
            return events.RiderMissed(
                task.task_id, min(task.pickup_by + NO_SHOW_AFTER_S, task.dropoff_by)
            )
        ends_at = task.ends_at + self._mishaps.delay_s(task.task_id)
        return events.RideFinished(task.task_id, min(ends_at, latest))

    def _follow_decisions(self) -> None:
        if self._behind_since == math.inf:
            return
        self._behind_since, self._upset = math.inf, False
        self._unanswered.clear()
        for decision in self._catch_up():
            if type(decision) is TaskAssigned:
                self._consider(decision)
            elif type(decision) is RideEnded:
                self._open_rides.pop(decision.task_id, None)
            elif type(decision) is TaskRejected:
                self._open_rides.pop(decision.task.task_id, None)
            if self._whereabouts:
                self._whereabouts.follow(decision)

    def _consider(self, offer: TaskAssigned) -> None:
        task_id, mishaps = offer.task.task_id, self._mishaps
        self._open_rides[task_id] = offer
        if mishaps.decline_rate and mishaps.declines(task_id, offer.driver_id):
            at = offer.at + DECLINE_AFTER_S
            if at < offer.task.pickup_by:
                heapq.heappush(self._agenda, (at, _DECLINE, task_id, offer.driver_id))
