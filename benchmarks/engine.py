"""What a decision and a checkpoint cost as the fleet grows, at the same density."""

import statistics
import time
from typing import NamedTuple

from benchmarks.measuring import heading, row
from benchmarks.steady_city import SteadyCity
from ridemarket.dispatch.decisions import TaskRejected
from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.events import TaskPublished
from ridemarket_dispatcher import checkpoint

FLEETS = (2_500, 25_000)
TIMED_REQUESTS = 5_000


class Costs(NamedTuple):
    decision_s: float
    other_event_s: float
    longest_event_s: float
    assigned_share: float
    checkpoint_pause_s: float
    checkpoint_bytes: int


def costs(driver_count: int, policy: str) -> Costs:
    city = SteadyCity(driver_count, policy)
    engine = Engine(MarketState(city.engine.state.opening))
    # A request a driver takes 40 minutes of the market's time, by when the first rides are over.
    for event in (*city.opening, *city.happenings(driver_count)):
        engine.handle(event)
    requests, others, assigned = [], [], 0
    for event in list(city.happenings(TIMED_REQUESTS)):
        started_at = time.perf_counter()
        decisions = engine.handle(event)
        seconds = time.perf_counter() - started_at
        if isinstance(event, TaskPublished):
            requests.append(seconds)
            assigned += not isinstance(decisions[0], TaskRejected)
        else:
            others.append(seconds)
    started_at = time.perf_counter()
    encoded = checkpoint.encode(checkpoint.Checkpoint(0, {"city": engine.state}))
    pause_s = time.perf_counter() - started_at
    size = sum(map(len, checkpoint.to_rows(0, 0, encoded).values()))
    means = statistics.mean(requests), statistics.mean(others)
    return Costs(*means, max(requests + others), assigned / TIMED_REQUESTS, pause_s, size)


def main() -> None:
    heading(
        *("Policy", "Drivers on shift", "Assigned", "A request", "Ratio"),
        *("Another event", "The longest", "A checkpoint"),
    )
    for policy in ("max-margin", "lookahead"):
        measured = {count: costs(count, policy) for count in FLEETS}
        for count, each in measured.items():
            row(
                f"`{policy}`",
                f"{count:,}",
                f"{each.assigned_share:.0%}",
                f"{each.decision_s * 1e6:,.0f} µs",
                f"{each.decision_s / measured[FLEETS[0]].decision_s:.1f}",
                f"{each.other_event_s * 1e6:.1f} µs",
                f"{each.longest_event_s * 1e3:.0f} ms",
                f"{each.checkpoint_bytes / 1e6:.1f} MB, {each.checkpoint_pause_s * 1e3:.0f} ms",
            )


if __name__ == "__main__":
    main()
