"""A square city with its whole fleet on shift, at one density whatever its size."""

import heapq
import math
import random
from collections.abc import Iterator

from ridemarket import Driver, Point, Settings, Task
from ridemarket.dispatch import events
from ridemarket.dispatch.decisions import TaskAssigned
from ridemarket.dispatch.engine import Engine, MarketState

DRIVERS_PER_KM2 = 6.25
REQUESTS_PER_DRIVER_HOUR = 1.44
EVENTS_PER_REQUEST = 10

_START = 1_700_000_000.0
_SETTINGS = Settings(speed_kmh=27, detour_factor=1.4, cost_per_km=0.2)
_KM_PER_DEGREE = 111.195


class SteadyCity:
    """One event in ten is a request. The others are its pickup, its finish, and locations."""

    def __init__(self, driver_count: int, policy: str = "max-margin") -> None:
        self._draw = random.Random(0)
        self._side_km = math.sqrt(driver_count / DRIVERS_PER_KM2)
        self._interval_s = 3600 / (driver_count * REQUESTS_PER_DRIVER_HOUR)
        homes = {f"d{number:05}": self._anywhere() for number in range(driver_count)}
        opening = events.MarketOpened(settings=_SETTINGS, policy=policy, at=_START)
        self.opening: list[events.Event] = [opening]
        self.opening += (events.ShiftAnnounced(_driver(*each)) for each in homes.items())
        # Only a task that was assigned can be picked up, so the city needs the answers.
        self.engine = Engine(MarketState(opening))
        for event in self.opening:
            self.engine.handle(event)
        self._agenda: list[tuple[float, str, events.RideEvent]] = []
        self._reporters = iter(())
        self._published = 0

    def happenings(self, request_count: int) -> Iterator[events.Event]:
        """The next so many requests, each followed by nine other events."""
        for _ in range(request_count):
            now = round(_START + self._published * self._interval_s, 3)
            yield self._request(now)
            for _ in range(EVENTS_PER_REQUEST - 1):
                is_due = self._agenda and self._agenda[0][0] <= now
                event = heapq.heappop(self._agenda)[2] if is_due else self._location(now)
                self.engine.handle(event)
                yield event

    def _request(self, now: float) -> events.TaskPublished:
        self._published += 1
        pickup = self._anywhere()
        dropoff = Point(*(self._near(degrees, km=4) for degrees in pickup))
        km = math.dist(pickup, dropoff) * _KM_PER_DEGREE * _SETTINGS.detour_factor
        task = Task(
            task_id=f"t{self._published:07}",
            published_at=now,
            pickup_by=now + 600,
            dropoff_by=now + 660 + round(km * 3600 / _SETTINGS.speed_kmh),
            pickup=pickup,
            dropoff=dropoff,
            price=round(3 + 1.3 * km, 2),
        )
        for answer in self.engine.handle(request := events.TaskPublished(task)):
            if isinstance(answer, TaskAssigned) and answer.cause == "PUBLISHED":
                picked_up = events.RiderPickedUp(task.task_id, task.pickup_by)
                for event in (picked_up, events.RideFinished(task.task_id, task.dropoff_by)):
                    heapq.heappush(self._agenda, (event.at, task.task_id, event))
        return request

    def _location(self, now: float) -> events.DriverLocated:
        while (shift := next(self._reporters, None)) is None:
            self._reporters = iter(self.engine.state.shifts)
        as_told = self.engine._drives.position(shift, now)
        place = Point(*(self._near(degrees, km=0.2) for degrees in as_told))
        return events.DriverLocated(shift.driver.driver_id, place, now)

    def _anywhere(self) -> Point:
        side = self._side_km / _KM_PER_DEGREE
        return Point(self._draw.uniform(0, side), self._draw.uniform(0, side))

    def _near(self, degrees: float, km: float) -> float:
        moved = degrees + self._draw.uniform(-km, km) / _KM_PER_DEGREE
        return min(abs(moved), self._side_km / _KM_PER_DEGREE)


def _driver(driver_id: str, home: Point) -> Driver:
    return Driver(
        driver_id=driver_id,
        shift_start=_START,
        shift_end=_START + 20 * 3600,
        origin=home,
        destination=home,
    )
