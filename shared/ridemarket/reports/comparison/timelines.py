"""A few drivers over a few hours, which is as much of a market as a timeline can show."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ridemarket.market.driver import Driver
from ridemarket.market.market import Market
from ridemarket.reports.comparison.clock import HOUR_S, Clock
from ridemarket.reports.comparison.workdays import Stretch, Workdays

MOST_DRIVERS = 12
_MOST_HOURS = 5


class Bar(NamedTuple):
    kind: str
    left: float
    width: float
    """With `left`, a share of the window."""
    hint: str


class Window:
    """The hours with the most pickups, and drivers who are on shift then. There must be a task."""

    def __init__(self, market: Market) -> None:
        self._clock = Clock(market.settings.timezone)
        pickups = np.sort([task.pickup_by for task in market.tasks])
        following = np.searchsorted(pickups, pickups + _MOST_HOURS * HOUR_S) - np.arange(
            len(pickups)
        )
        self.start = self._clock.start_of_hour(pickups[following.argmax()])
        hours_left = np.ceil((max(task.ends_at for task in market.tasks) - self.start) / HOUR_S)
        self._hours = min(int(hours_left), _MOST_HOURS)
        self.end = self.start + self._hours * HOUR_S
        self.drivers = self._sample(market)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        return [
            (hour / self._hours, self._clock.time_of_day(self.start + hour * HOUR_S))
            for hour in range(self._hours)
        ]

    def rows(self, workdays: Workdays) -> dict[str, list[Bar]]:
        return {d.driver_id: list(self._bars(d, workdays[d.driver_id])) for d in self.drivers}

    def _sample(self, market: Market) -> list[Driver]:
        """Evenly by id, not by what they earn, and from those with most of the window to show."""
        present = [(d, self._clip(d.shift_start, d.shift_end)[1]) for d in market.drivers]
        drivers = [driver for driver, share in present if share >= 0.5]
        if len(drivers) < MOST_DRIVERS:
            drivers = [driver for driver, share in present if share > 0]
        count = min(len(drivers), MOST_DRIVERS)
        return [drivers[n * len(drivers) // count] for n in range(count)]

    def _bars(self, driver: Driver, day: list[Stretch]) -> Iterator[Bar]:
        yield Bar("shift", *self._clip(driver.shift_start, driver.shift_end), "")
        for stretch in day:
            left, width = self._clip(stretch.start, stretch.end)
            if width > 0:
                times = " to ".join(map(self._clock.time_of_day, (stretch.start, stretch.end)))
                hint = stretch.task_id and f"{stretch.task_id}, {times}"
                yield Bar(stretch.kind, left, width, hint)

    def _clip(self, start: float, end: float) -> tuple[float, float]:
        start, end, length = max(start, self.start), min(end, self.end), self.end - self.start
        return (start - self.start) / length, (end - start) / length
