"""One driver's route, walked stop by stop: the rules of the market in their plainest form."""

from collections.abc import Iterable
from dataclasses import dataclass

from ridemarket.errors import InputError, Problem
from ridemarket.market.driver import Driver
from ridemarket.market.plan import Move
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task
from ridemarket.market.time import iso_time
from ridemarket.market.travel import ON_TIME_SLACK_S, TravelModel

# Departure times are carried to the microsecond, which can add up over a chain of moves.
_SLACK_S = 100 * ON_TIME_SLACK_S
_ROUNDING_LOSS = 1e-6


@dataclass(frozen=True, slots=True)
class Visit:
    """A stop, and the empty drive that leads to it."""

    stop: Task | Move
    depart_at: float
    arrive_at: float
    empty_km: float
    ride_km: float
    margin: float
    """What the stop adds to the route's profit (Eq. 14)."""


@dataclass(frozen=True, slots=True)
class Itinerary:
    """A driver's day. Drivers set out for each task as soon as they are free."""

    driver: Driver
    visits: tuple[Visit, ...]
    homeward_km: float
    home_at: float

    @property
    def repaid(self) -> float:
        """What the moves add to the driver's costs, which the platform bears."""
        return (
            -sum((visit.margin for visit in self.visits if isinstance(visit.stop, Move)), 0.0) + 0.0
        )

    @property
    def tasks(self) -> list[Task]:
        return [visit.stop for visit in self.visits if isinstance(visit.stop, Task)]

    @property
    def profit(self) -> float:
        """Prices less the cost of all driving beyond the direct trip (Eq. 4)."""
        return sum(visit.margin for visit in self.visits)


def walk(driver: Driver, stops: Iterable[Task | Move], settings: Settings) -> Itinerary:
    """Raises `InputError` at the first rule that the route breaks."""
    travel = TravelModel(settings.detour_factor)
    seconds_per_km, cost_per_km = driver.seconds_per_km(settings), driver.km_cost(settings)

    def foul(message: str) -> InputError:
        return InputError(Problem(message, f"route of {driver.driver_id!r}", "routes"))

    place, free_at = driver.origin, driver.shift_start
    homeward_km = travel.leg_km(place, driver.destination)
    visits = []
    for stop in stops:
        if isinstance(stop, Move):
            empty_km, ride_km, price = travel.leg_km(place, stop.target), 0.0, 0.0
            depart_at = max(free_at, stop.depart_at)
            arrive_at = free_at = depart_at + empty_km * seconds_per_km
            place, name = stop.target, f"the move at {iso_time(stop.depart_at)}"
        else:
            empty_km, ride_km, price = (
                travel.leg_km(place, stop.pickup),
                stop.km(travel),
                stop.price,
            )
            depart_at, arrive_at = free_at, free_at + empty_km * seconds_per_km
            place, free_at, name = stop.dropoff, stop.ends_at, f"task {stop.task_id!r}"
            if objection := _objection(stop, arrive_at, ride_km * seconds_per_km):
                raise foul(f"{name} {objection}. Take it off this route.")
        km_saved, homeward_km = homeward_km, travel.leg_km(place, driver.destination)
        late_s = free_at + homeward_km * seconds_per_km - driver.shift_end
        if late_s > _SLACK_S:
            raise foul(f"after {name} the driver gets home {late_s:.6g} s late. Take it off.")
        margin = price - cost_per_km * (empty_km + ride_km + homeward_km - km_saved)
        visits.append(Visit(stop, depart_at, arrive_at, empty_km, ride_km, margin))

    home_at = free_at + homeward_km * seconds_per_km
    itinerary = Itinerary(driver, tuple(visits), homeward_km, home_at)
    count = len(itinerary.tasks)
    if driver.max_tasks is not None and count > driver.max_tasks:
        raise foul(f"{count} tasks are over the cap of {driver.max_tasks}. Take some off.")
    if count == len(visits) and itinerary.profit < -_ROUNDING_LOSS:
        raise foul(f"the driver loses {-itinerary.profit:.6g} (Eq. 5b). Leave the route empty.")
    return itinerary


def _objection(task: Task, arrive_at: float, ride_s: float) -> str | None:
    if task.cancelled_at is not None:
        return "was cancelled"
    if arrive_at > task.pickup_by + _SLACK_S:
        return f"is reached {arrive_at - task.pickup_by:.6g} s late"
    window_s = task.dropoff_by - task.pickup_by
    if task.ride_km is None and ride_s > window_s + _SLACK_S:
        return f"takes this driver {ride_s:.6g} s, in a window of {window_s:.6g} s (Eq. 1)"
    return None
