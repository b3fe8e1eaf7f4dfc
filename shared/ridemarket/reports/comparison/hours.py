"""Counts tasks by the hour of their pickup."""

from collections import Counter
from collections.abc import Container

from ridemarket.market.market import Market
from ridemarket.reports.comparison.clock import HOUR_S, Clock

_MOST_HOURS_IN_A_ROW = 36


class Hours:
    """The market's hours in order or, if it lasts for days, the 24 hours of the clock."""

    def __init__(self, market: Market) -> None:
        clock = Clock(market.settings.timezone)
        pickups = {task.task_id: task.pickup_by for task in market.tasks}
        start = clock.start_of_hour(min(pickups.values(), default=0))
        self._slots = {name: int((time - start) // HOUR_S) for name, time in pickups.items()}
        count = max(self._slots.values(), default=-1) + 1
        self.is_folded = count > _MOST_HOURS_IN_A_ROW
        if self.is_folded:
            self._slots = {name: clock.local(time).hour for name, time in pickups.items()}
            self.labels = [f"{hour:02}:00" for hour in range(24)]
        else:
            self.labels = [clock.time_of_day(start + HOUR_S * slot) for slot in range(count)]

    def count(self, without: Container[str] = ()) -> list[int]:
        counts = Counter(slot for task_id, slot in self._slots.items() if task_id not in without)
        return [counts[slot] for slot in range(len(self.labels))]
