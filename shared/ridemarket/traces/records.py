"""Tasks and drivers from columns of figures."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.market.driver import Driver
from ridemarket.market.point import Point
from ridemarket.market.task import Task


def numbered(prefix: str, count: int) -> list[str]:
    """Ids that sort in their order."""
    width = max(4, len(str(count)))
    return [f"{prefix}{number:0{width}}" for number in range(1, count + 1)]


def made_unique(ids: list[str]) -> list[str]:
    """The second `a` becomes `a~2`, or the next such name that is free."""
    taken, seen, unique = set(ids), Counter[str](), []
    for name in ids:
        seen[name] += 1
        while seen[name] > 1 and f"{name}~{seen[name]}" in taken:
            seen[name] += 1
        unique.append(name if seen[name] == 1 else f"{name}~{seen[name]}")
    return unique


def tasks_of(
    ids: Iterable[str],
    times: Floats,
    pickups: Floats,
    dropoffs: Floats,
    km: Floats,
    prices: Floats,
    worths: Floats,
) -> list[Task]:
    """A row of `times` holds published_at, pickup_by and dropoff_by."""
    figures = np.column_stack([times, km, prices, worths]).tolist()
    return [
        Task(
            task_id=task_id,
            published_at=published_at,
            pickup_by=pickup_by,
            dropoff_by=dropoff_by,
            pickup=pickup,
            dropoff=dropoff,
            ride_km=ride_km,
            price=price,
            willingness_to_pay=worth,
        )
        for task_id, pickup, dropoff, (
            published_at,
            pickup_by,
            dropoff_by,
            ride_km,
            price,
            worth,
        ) in zip(ids, _points(pickups), _points(dropoffs), figures, strict=True)
    ]


def drivers_of(
    ids: Iterable[str],
    shifts: Floats,
    origins: Floats,
    destinations: Floats,
    max_tasks: int | None = None,
) -> list[Driver]:
    return [
        Driver(
            driver_id=driver_id,
            shift_start=start,
            shift_end=end,
            origin=origin,
            destination=destination,
            max_tasks=max_tasks,
        )
        for driver_id, (start, end), origin, destination in zip(
            ids, shifts.tolist(), _points(origins), _points(destinations), strict=True
        )
    ]


def _points(places: Floats) -> list[Point]:
    return [Point(lat, lon) for lat, lon in places.tolist()]
