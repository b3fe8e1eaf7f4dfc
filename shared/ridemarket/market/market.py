"""A city's tasks and drivers over some stretch of time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ridemarket.errors import InputError, Problem
from ridemarket.market.driver import Driver
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task

MAX_TASKS = 2_000_000
MAX_DRIVERS = 500_000


@dataclass(frozen=True, init=False, repr=False)
class Market:
    """Tasks in order of arrival and drivers in order of id, however they were given."""

    tasks: tuple[Task, ...]
    drivers: tuple[Driver, ...]
    settings: Settings

    def __init__(
        self, tasks: Iterable[Task], drivers: Iterable[Driver], settings: Settings | None = None
    ) -> None:
        by_arrival = tuple(sorted(tasks, key=lambda task: (task.published_at, task.task_id)))
        by_id = tuple(sorted(drivers, key=lambda driver: driver.driver_id))
        problems = [
            *_check_ids("task", [task.task_id for task in by_arrival], MAX_TASKS),
            *_check_ids("driver", [driver.driver_id for driver in by_id], MAX_DRIVERS),
        ]
        if problems:
            raise InputError(*problems)
        object.__setattr__(self, "tasks", by_arrival)
        object.__setattr__(self, "drivers", by_id)
        object.__setattr__(self, "settings", settings or Settings())

    def __repr__(self) -> str:
        return f"<Market of {len(self.tasks):,} tasks and {len(self.drivers):,} drivers>"


def _check_ids(kind: str, ids: list[str], limit: int) -> Iterator[Problem]:
    if len(ids) > limit:
        yield Problem(
            f"{len(ids):,} {kind}s are over the limit of {limit:,}. Split the market by day.",
            field=f"{kind}s",
        )
    for repeated, count in Counter(ids).items():
        if count > 1:
            yield Problem(
                f"{kind}_id {repeated!r} is used {count} times. Give each {kind} its own.",
                field=f"{kind}s",
            )
