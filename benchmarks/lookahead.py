"""What `lookahead` earns beside `max-margin` and the bound, and what each of its parts adds."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, NamedTuple
from unittest.mock import patch

import ridemarket
from benchmarks.measuring import RIDEMARKET, heading, measure, reference, row
from ridemarket import Market, Recipe, Simulation, TraceOptions
from ridemarket.dispatch.decisions import DriverMoved
from ridemarket.dispatch.lookahead.matching import Matching
from ridemarket.dispatch.lookahead.planner import Planner
from ridemarket.dispatch.routing import Request
from ridemarket.traces.building import build_market
from ridemarket.traces.trips.reading import read_trips

REFERENCE_MARKETS = (
    "porto-100x20",
    "porto-1000x20",
    "porto-1000x100",
    "porto-1000x100-home",
    "porto-1000x300",
    "porto-day-scarce",
    "porto-day",
    "chicago-day",
)


class Case(NamedTuple):
    name: str
    market: Market
    history: Sequence[Market] = ()


def new_york(file: str, drivers: int | None, day: str | None = None) -> Market:
    options = TraceOptions(zones=reference("traces/nyc/zone-centroids.csv"), day=day)
    trips = read_trips(reference(f"traces/nyc/{file}"), options)
    return build_market(trips, Recipe(drivers=drivers))[0]


def generated(name: str, drivers: int, seed: int, *notices_minutes: float) -> Case:
    """Three days of one city, dealt from one draw. Tasks take the notices in turn."""
    city = ridemarket.generate_city(4500, drivers, seed)
    tasks = [
        replace(task, published_at=task.pickup_by - 60 * notices_minutes[n % len(notices_minutes)])
        for n, task in enumerate(city.tasks)
    ]
    today, *earlier = (Market(tasks[day::3], city.drivers, city.settings) for day in range(3))
    return Case(f"Generated, {name}", today, earlier)


def cases() -> Iterator[Case]:
    for name in REFERENCE_MARKETS:
        yield Case(f"`{name}`", ridemarket.read_market(reference(f"markets/{name}")))
    month = "green-2024-10.parquet"
    earlier = [new_york(month, 0, f"2024-10-{day:02}") for day in (9, 10, 11, 14, 15)]
    for drivers in (100, 300):
        yield Case("New York green, 2024", new_york(month, drivers, "2024-10-16"), earlier)
    yield Case("New York green, 2016", new_york("green-2016-06-02.csv", None))
    yield Case("New York ride-hail, 2022", new_york("fhvhv-2022-01-01.parquet", None))
    yield generated("10 minutes' notice", 60, 1, 10)
    yield generated("10 minutes' notice", 400, 2, 10)
    yield generated("3 minutes' notice", 200, 3, 3)
    yield generated("25 minutes' notice", 100, 4, 25)
    yield generated("2 hours' notice", 130, 5, 120)
    yield generated("a fifth booked 4 hours ahead", 150, 6, 8, 8, 12, 12, 240)


def lookahead(market: Market, *, moves: bool = True, matching: bool = True) -> Simulation:
    """Without its matching, it puts each task last on a route, for the largest margin."""
    with ExitStack() as parts_left_out:
        if not moves:
            parts_left_out.enter_context(patch.object(Planner, "_order_moves", lambda *_: None))
        if not matching:
            parts_left_out.enter_context(patch.object(Matching, "recheck", lambda *_: 1))
            parts_left_out.enter_context(patch.object(Matching, "_options", _by_margin))
        return ridemarket.simulate(market, "lookahead")


def _by_margin(matching: Matching, request: Request, now: float) -> Any:
    options = matching._openings(request, now, displaces=0)
    last = [o for o in options.best_first if o.opening.position == len(o.opening.shift.rides)]
    return options._replace(best_first=sorted(last, key=lambda option: -option.opening.margin))


def report(case: Case) -> None:
    market = case.market
    bound = ridemarket.bound(market, limits=ridemarket.Limits(time_limit_s=60)).value
    plain, whole = ridemarket.simulate(market), lookahead(market)
    results = [plain, lookahead(market, moves=False), lookahead(market, matching=False), whole]
    warm = case.history and ridemarket.simulate(market, "lookahead", history=case.history)
    moved_km = sum(move.km for move in whole.decisions if isinstance(move, DriverMoved))
    row(
        case.name,
        f"{len(market.tasks):,} x {len(market.drivers):,}",
        *(f"{result.profit / bound:.1%}" for result in results),
        f"{warm.profit / bound:.1%}" if warm else "-",
        f"{whole.profit / plain.profit:.3f}",
        f"{plain.empty_km:,.0f}",
        f"{whole.empty_km:,.0f} ({moved_km:,.0f})",
    )


def main() -> None:
    # First, as a program's peak memory starts from that of its parent.
    ridemarket.simulate(ridemarket.generate_city(200, 20), "lookahead")  # Compiles.
    heading("`simulate chicago-day`", "Time", "Memory", "Times `max-margin`")
    command = RIDEMARKET, "simulate", reference("markets/chicago-day"), "--json", "--policy"
    runs = {policy: measure(*command, policy) for policy in ("max-margin", "lookahead")}
    for policy, run in runs.items():
        slower = run.seconds / runs["max-margin"].seconds
        row(f"`{policy}`", f"{run.seconds:.1f} s", f"{run.peak_mb:.0f} MB", f"{slower:.1f}")
    heading(
        *("Market", "Tasks x drivers", "`max-margin`", "Matching alone", "Moves alone"),
        *("`lookahead`", "With history", "Times `max-margin`"),
        *("Empty km: `max-margin`", "`lookahead` (on moves)"),
    )
    for case in cases():
        report(case)


if __name__ == "__main__":
    main()
