"""One made-up day of a city, for trying things out without a trace.

Its hours, rides and shifts resemble Porto's taxis on 1 July 2013, as recorded in Moreira-Matias,
Ferreira, Mendes-Moreira and others, "Taxi Service Trajectory - Prediction Challenge, ECML PKDD
2015", UCI Machine Learning Repository, doi:10.24432/C55W25.
"""

from datetime import datetime
from numbers import Integral, Real
from zoneinfo import ZoneInfo

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.market.checks import Checks
from ridemarket.market.driver import Driver
from ridemarket.market.market import MAX_DRIVERS, MAX_TASKS, Market
from ridemarket.market.point import Point
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task
from ridemarket.market.travel import TravelModel
from ridemarket.traces.city_map import CityMap

SETTINGS = Settings(timezone="Europe/Lisbon", speed_kmh=27.0, detour_factor=1.4)
MIDNIGHT = datetime(2013, 7, 1, tzinfo=ZoneInfo(SETTINGS.timezone)).timestamp()
HOUR_S = 3600

TRIPS_BY_HOUR = (
    *(107, 87, 56, 61, 89, 70, 81, 126, 267, 318, 385, 304),
    *(247, 270, 298, 288, 280, 250, 223, 181, 169, 136, 150, 111),
)
# Porto's 10th, 50th, 90th and 99th percentiles, with a shortest and a longest ride added.
RIDE_KM_BY_QUANTILE = {0: 0.5, 0.1: 1.7, 0.5: 4.1, 0.9: 12.1, 0.99: 22.5, 1: 50}
RIDE_MINUTES_BY_KM = {0.5: 2.5, 1.7: 6.2, 4.1: 11, 12.1: 18.5, 22.5: 36, 50: 60}
MEDIAN_DETOUR = 1.47
MEDIAN_SHIFT_HOURS = 6.9

FARE_PER_KM = 0.80
FARE_PER_MINUTE = 0.25
MEAN_RIDER_SURPLUS = 0.25
"""What a rider would pay on top, as a share of the price."""
HITCHHIKER_SHARE = 0.3
MAX_NOTICE_MINUTES = 24 * 60
MAX_SEED = 2**63 - 1


def generate_city(
    tasks: int = 1000, drivers: int = 100, seed: int = 0, *, notice_minutes: float = 10
) -> Market:
    """A day of rush hours, hot spots and long-tailed rides. The same arguments give the same day.

    Each task is published `notice_minutes` before its pickup. A seed's tasks do not depend on
    `drivers`, so fleets of several sizes can be compared on the same demand.
    """
    checks = Checks()
    _check_count(checks, "tasks", tasks, MAX_TASKS)
    _check_count(checks, "drivers", drivers, MAX_DRIVERS)
    _check_count(checks, "seed", seed, MAX_SEED)
    _check_notice(checks, notice_minutes)
    checks.finish()

    for_map, for_tasks, for_drivers = np.random.default_rng(seed).spawn(3)
    city = CityMap.for_demand(tasks, for_map)
    return Market(
        _draw_tasks(city, tasks, round(notice_minutes * 60), for_tasks),
        _draw_drivers(city, drivers, for_drivers),
        SETTINGS,
    )


def _check_count(checks: Checks, name: str, count: object, limit: int) -> None:
    if not isinstance(count, Integral) or not 0 <= int(count) <= limit:
        checks.fail(name, f"{name} ({count!r}) must be a whole number from 0 to {limit:,}.")


def _check_notice(checks: Checks, minutes: object) -> None:
    if isinstance(minutes, Real):
        checks.within("notice_minutes", float(minutes), 0, MAX_NOTICE_MINUTES)
    else:
        checks.fail("notice_minutes", f"notice_minutes ({minutes!r}) must be a number.")


def _draw_tasks(city: CityMap, count: int, notice_s: int, rng: np.random.Generator) -> list[Task]:
    starts = np.sort(_draw_busy_times(count, rng)).round()
    wanted_km = _on_curve(rng.random(count), RIDE_KM_BY_QUANTILE)
    detours = 1 + (MEDIAN_DETOUR - 1) * rng.lognormal(0, 0.4, count)
    pickups = city.draw_places(count, rng)
    dropoffs = city.draw_places_from(pickups, wanted_km / detours, rng)
    km = (TravelModel(detour_factor=1).km(pickups, dropoffs) * detours).round(3)

    traffic = rng.lognormal(0, 0.25, count)
    seconds = (60 * _on_curve(km, RIDE_MINUTES_BY_KM) * traffic).round()
    prices = (FARE_PER_KM * km + FARE_PER_MINUTE * seconds / 60).round(2)  # Eq. 15
    worths = (prices * (1 + rng.exponential(MEAN_RIDER_SURPLUS, count))).round(2)

    rides = np.column_stack([starts, starts + seconds, km, prices, worths]).tolist()
    return [
        Task(
            task_id=task_id,
            published_at=start - notice_s,
            pickup_by=start,
            dropoff_by=end,
            pickup=pickup,
            dropoff=dropoff,
            ride_km=ride_km,
            price=price,
            willingness_to_pay=worth,
        )
        for task_id, pickup, dropoff, (start, end, ride_km, price, worth) in zip(
            _ids("t", count), _points(pickups), _points(dropoffs), rides, strict=True
        )
    ]


def _draw_drivers(city: CityMap, count: int, rng: np.random.Generator) -> list[Driver]:
    origins = city.draw_places(count, rng)
    errands = city.draw_places_from(origins, rng.uniform(2, 8, count), rng)
    hitchhikes = rng.random((count, 1)) < HITCHHIKER_SHARE
    destinations = np.where(hitchhikes, errands, origins)

    hours = np.clip(MEDIAN_SHIFT_HOURS * rng.lognormal(0, 0.35, count), 2, 12)
    # A shift is centred on a time of demand, so the fleet swells and shrinks with the day.
    starts = _draw_busy_times(count, rng) - hours * HOUR_S / 2
    shifts = np.column_stack([starts, starts + hours * HOUR_S]).round()
    shifts = shifts[np.argsort(starts, kind="stable")].tolist()
    return [
        Driver(
            driver_id=driver_id,
            shift_start=start,
            shift_end=end,
            origin=origin,
            destination=destination,
        )
        for driver_id, origin, destination, (start, end) in zip(
            _ids("d", count), _points(origins), _points(destinations), shifts, strict=True
        )
    ]


def _draw_busy_times(count: int, rng: np.random.Generator) -> Floats:
    hours = rng.choice(24, count, p=np.divide(TRIPS_BY_HOUR, sum(TRIPS_BY_HOUR)))
    return MIDNIGHT + (hours + rng.random(count)) * HOUR_S


def _on_curve(xs: Floats, curve: dict[float, float]) -> Floats:
    """Interpolates in the logarithm, as a long tail asks."""
    return np.exp(np.interp(xs, list(curve), np.log(list(curve.values()))))


def _ids(prefix: str, count: int) -> list[str]:
    width = max(4, len(str(count)))
    return [f"{prefix}{number:0{width}}" for number in range(1, count + 1)]


def _points(places: Floats) -> list[Point]:
    return [Point(lat, lon) for lat, lon in places.tolist()]
