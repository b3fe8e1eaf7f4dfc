"""`best` beside two routing solvers, PyVRP and VROOM. Needs the `bench` extra.

Every time is that of the solver's call alone, with the market loaded and the code compiled.
"""

import argparse
import math
import os
import sys
import threading
import time
from importlib.metadata import version
from typing import NamedTuple

from benchmarks.measuring import heading, reference, row
from benchmarks.peers_model import Routing, Tours, checked
from ridemarket import Limits, Market, Progress, read_market, solve

try:
    import pyvrp
    import pyvrp.stop
    import vroom
except ImportError:
    sys.exit("This benchmark needs the peers. Install them with: pip install --editable '.[bench]'")

_HEAD_START = 50
_VROOM_TOP_LEVEL = 5
_VROOM_TOP_PRIORITY = 100


class Run(NamedTuple):
    profit: float
    seconds: float


def run_pyvrp(routing: Routing, seconds: float) -> tuple[Tours, float]:
    """It would go on for ever, so its time is that at which it found its last plan."""
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in routing.costs],
        clients=[
            pyvrp.Client(
                stop.node,
                service_duration=stop.service,
                tw_early=stop.start,
                tw_late=stop.start,
                prize=stop.gain + routing.toll,
                required=False,
            )
            for stop in routing.stops
        ],
        depots=[pyvrp.Depot(node) for node in range(2 * len(routing.vehicles))],
        vehicle_types=[
            pyvrp.VehicleType(start_depot=origin, end_depot=home, tw_early=start, tw_late=end)
            for origin, home, start, end in routing.vehicles
        ],
        distance_matrices=[routing.costs],
        duration_matrices=[routing.durations],
    )
    started = time.monotonic()
    result = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds))
    total_s = time.monotonic() - started
    costs = [step.best_cost for step in result.stats]
    in_vain_s = sum(result.stats.runtimes[costs.index(costs[-1]) + 1 :])
    tours = {
        route.vehicle_type(): [visit.idx for visit in route if visit.is_client()]
        for route in result.best.routes()
    }
    return tours, total_s - in_vain_s


def run_vroom(routing: Routing) -> tuple[Tours, float]:
    """It has no prizes, but makes the most of priorities before it looks at cost."""
    problem, top_gain = vroom.Input(), max(stop.gain for stop in routing.stops)
    problem.set_durations_matrix("car", routing.durations)
    problem.set_costs_matrix("car", routing.costs)
    for index, (origin, home, start, end) in enumerate(routing.vehicles):
        shift = vroom.TimeWindow(start, end)
        problem.add_vehicle(vroom.Vehicle(index, origin, home, time_window=shift))
    for index, stop in enumerate(routing.stops):
        job = vroom.Job(
            index,
            stop.node,
            default_service=stop.service,
            priority=round(_VROOM_TOP_PRIORITY * stop.gain / top_gain),
            time_windows=[vroom.TimeWindow(stop.start, stop.start)],
        )
        problem.add_job(job)
    started = time.monotonic()
    solution = problem.solve(_VROOM_TOP_LEVEL, nb_threads=os.cpu_count() or 1)
    seconds = time.monotonic() - started
    jobs = solution.routes.query("type == 'job'").groupby("vehicle_id")["id"]
    return {int(driver): ids.tolist() for driver, ids in jobs}, seconds


def run_best(market: Market, *, time_limit_s: float, until: float = math.inf) -> Run:
    """Timed to its first report of a profit above `until`, or else to its end."""
    passed, reports, started = threading.Event(), list[Run](), time.monotonic()

    def note(progress: Progress) -> None:
        if progress.value > until:
            reports.append(Run(progress.value, time.monotonic() - started))
            passed.set()

    plan = solve(market, limits=Limits(time_limit_s=time_limit_s), progress=note, stop=passed)
    return reports[0] if reports else Run(plan.profit, time.monotonic() - started)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("market", nargs="?", default="porto-1000x100-home", help="a reference one")
    parser.add_argument("--pyvrp-seconds", type=float, default=60)
    arguments = parser.parse_args()
    market = read_market(reference(f"markets/{arguments.market}"))
    routing = Routing.of(market)
    # This first call also compiles.
    bound = solve(market).bound.value

    def show(name: str, run: Run) -> Run:
        row(name, f"{run.profit:,.2f}", f"{run.profit / bound:.2%}", f"{run.seconds:.2f} s")
        return run

    def show_peer(name: str, tours: Tours, seconds: float) -> Run:
        return show(name, Run(checked(market, tours).profit, seconds))

    heading(f"On `{arguments.market}`", "Profit", "Share of bound", "Time")
    pyvrp_name = f"PyVRP {version('pyvrp')}, given {arguments.pyvrp_seconds:g} s"
    peer = max(
        show_peer(pyvrp_name, *run_pyvrp(routing, arguments.pyvrp_seconds)),
        show_peer(f"VROOM {version('pyvroom')}, level {_VROOM_TOP_LEVEL}", *run_vroom(routing)),
    )
    ours = run_best(market, time_limit_s=60, until=peer.profit)
    show("`best`, until it passes the better peer", ours)
    hurried = run_best(market, time_limit_s=peer.seconds / _HEAD_START)
    show(f"`best`, given 1/{_HEAD_START} of that peer's time", hurried)
    show("`best`, to its end", run_best(market, time_limit_s=60))
    # Progress is reported only a few times a second, so the hurried run may show it sooner.
    if passes := [run.seconds for run in (ours, hurried) if run.profit > peer.profit]:
        print(f"\n`best` passes the better peer {peer.seconds / min(passes):.1f} times sooner.")
    else:
        print("\n`best` does not pass the better peer.")


if __name__ == "__main__":
    main()
