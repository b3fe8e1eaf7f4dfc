"""An itinerary as flat rows, which every report of it shares."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from ridemarket.market.itinerary import Itinerary, Visit
from ridemarket.market.plan import Move
from ridemarket.market.task import Task


class Row(NamedTuple):
    """An empty drive and, for a task, the ride that follows it."""

    driver_id: str
    stop: int
    """From 1, for each driver."""
    kind: Literal["task", "move", "home"]
    task_id: str | None
    depart_at: str
    arrive_at: str
    pickup_at: str | None
    dropoff_at: str | None
    empty_km: float
    ride_km: float
    price: float
    margin: float
    profit_so_far: float
    from_lat: float
    from_lon: float
    to_lat: float
    to_lon: float
    dropoff_lat: float | None
    dropoff_lon: float | None


def timetable(itinerary: Itinerary, timezone: str) -> Iterator[Row]:
    """A row for each stop, and one for the way home."""
    zone = ZoneInfo(timezone)

    def clock(time: float) -> str:
        return datetime.fromtimestamp(time, zone).isoformat()

    place, profit, home = itinerary.driver.origin, 0.0, _way_home(itinerary)
    for number, visit in enumerate((*itinerary.visits, home), start=1):
        stop = visit.stop
        task, target = (stop, stop.pickup) if isinstance(stop, Task) else (None, stop.target)
        profit += visit.margin
        yield Row(
            driver_id=itinerary.driver.driver_id,
            stop=number,
            kind="task" if task else "home" if visit is home else "move",
            task_id=task.task_id if task else None,
            depart_at=clock(visit.depart_at),
            arrive_at=clock(visit.arrive_at),
            pickup_at=clock(task.pickup_by) if task else None,
            dropoff_at=clock(task.ends_at) if task else None,
            empty_km=visit.empty_km,
            ride_km=visit.ride_km,
            price=task.price if task else 0.0,
            margin=visit.margin,
            profit_so_far=profit,
            from_lat=place.lat,
            from_lon=place.lon,
            to_lat=target.lat,
            to_lon=target.lon,
            dropoff_lat=task.dropoff.lat if task else None,
            dropoff_lon=task.dropoff.lon if task else None,
        )
        place = task.dropoff if task else target


def _way_home(itinerary: Itinerary) -> Visit:
    """It has no margin, since those of the stops already hold its cost (Eq. 14)."""
    free_at = itinerary.driver.shift_start
    for last in itinerary.visits[-1:]:
        free_at = last.stop.ends_at if isinstance(last.stop, Task) else last.arrive_at
    drive = Move(itinerary.driver.destination, free_at)
    return Visit(drive, free_at, itinerary.home_at, itinerary.homeward_km, ride_km=0.0, margin=0.0)
