"""One made-up day of a city, for trying things out without a trace.

Its hours, rides and shifts resemble Porto's taxis on 1 July 2013, as recorded in Moreira-Matias,
Ferreira, Mendes-Moreira and others, "Taxi Service Trajectory - Prediction Challenge, ECML PKDD
2015", UCI Machine Learning Repository, doi:10.24432/C55W25.
"""

from datetime import datetime
from numbers import Real
from zoneinfo import ZoneInfo

import numpy as np

from ridemarket.compiled import Floats
from ridemarket.market.checks import Checks
from ridemarket.market.driver import Driver
from ridemarket.market.market import MAX_DRIVERS, MAX_TASKS, Market
from ridemarket.market.pricing import Tariff
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task
from ridemarket.market.travel import TravelModel
from ridemarket.traces.city_map import CityMap
from ridemarket.traces.draws import MAX_NOTICE_MINUTES, MAX_SEED, draw_shifts_around, draw_worths
from ridemarket.traces.records import drivers_of, numbered, tasks_of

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

HITCHHIKER_SHARE = 0.3


def generate_city(
    tasks: int = 1000, drivers: int = 100, seed: int = 0, *, notice_minutes: float = 10
) -> Market:
    """A day of rush hours, hot spots and long-tailed rides. The same arguments give the same day.

    Each task is published `notice_minutes` before its pickup. A seed's tasks do not depend on
    `drivers`, so fleets of several sizes can be compared on the same demand.
    """
    checks = Checks()
    checks.whole("tasks", tasks, 0, MAX_TASKS)
    checks.whole("drivers", drivers, 0, MAX_DRIVERS)
    checks.whole("seed", seed, 0, MAX_SEED)
    _check_notice(checks, notice_minutes)
    checks.finish()

    for_map, for_tasks, for_drivers = np.random.default_rng(seed).spawn(3)
    city = CityMap.for_demand(tasks, for_map)
    return Market(
        _draw_tasks(city, tasks, round(notice_minutes * 60), for_tasks),
        _draw_drivers(city, drivers, for_drivers),
        SETTINGS,
    )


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
    prices = Tariff().price(km, seconds)
    ids = numbered("t", count)
    times = np.column_stack([starts - notice_s, starts, starts + seconds])
    return tasks_of(ids, times, pickups, dropoffs, km, prices, draw_worths(prices, rng))


def _draw_drivers(city: CityMap, count: int, rng: np.random.Generator) -> list[Driver]:
    origins = city.draw_places(count, rng)
    errands = city.draw_places_from(origins, rng.uniform(2, 8, count), rng)
    hitchhikes = rng.random((count, 1)) < HITCHHIKER_SHARE
    destinations = np.where(hitchhikes, errands, origins)

    shifts = draw_shifts_around(_draw_busy_times(count, rng), rng)
    shifts = shifts[np.argsort(shifts[:, 0], kind="stable")]
    return drivers_of(numbered("d", count), shifts, origins, destinations)


def _draw_busy_times(count: int, rng: np.random.Generator) -> Floats:
    hours = rng.choice(24, count, p=np.divide(TRIPS_BY_HOUR, sum(TRIPS_BY_HOUR)))
    return MIDNIGHT + (hours + rng.random(count)) * HOUR_S


def _on_curve(xs: Floats, curve: dict[float, float]) -> Floats:
    """Interpolates in the logarithm, as a long tail asks."""
    return np.exp(np.interp(xs, list(curve), np.log(list(curve.values()))))
