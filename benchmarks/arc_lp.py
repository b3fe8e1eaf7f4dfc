"""The bound, beside HiGHS on the arc LP, at growing sizes until HiGHS needs over two minutes."""

import time

import highspy
import numpy as np

import ridemarket
from benchmarks.measuring import heading, reference, row
from ridemarket.planning.exact import program, useful_columns
from ridemarket.planning.task_map import TaskMap

PATIENCE_S = 120.0


def main() -> None:
    whole = ridemarket.read_market(reference("markets/porto-1000x100-home"))
    ridemarket.bound(whole)  # Compiles.
    shuffle = np.random.default_rng(0).permutation
    tasks, drivers = shuffle(len(whole.tasks)), shuffle(len(whole.drivers))
    heading("Tasks x drivers", "Columns", "HiGHS", "`bound`", "Sooner by", "Above the LP by")
    for count in range(200, 1001, 40):
        market = ridemarket.Market(
            [whole.tasks[m] for m in tasks[:count]],
            [whole.drivers[n] for n in drivers[: count // 10]],
            whole.settings,
        )
        started = time.monotonic()
        bound = ridemarket.bound(market).value
        ours_s = time.monotonic() - started

        graph = TaskMap.of(market, ridemarket.Objective.PROFIT).graph
        columns = useful_columns(graph, np.zeros(count), slack=np.inf)
        highs = program(graph, columns, integral=False)
        highs.setOptionValue("time_limit", PATIENCE_S)
        started = time.monotonic()
        highs.run()
        theirs_s = time.monotonic() - started
        size = f"{count} x {count // 10}", f"{len(columns.values):,}"
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            row(*size, f"over {PATIENCE_S:.0f} s", f"{ours_s:.2f} s", "-", "-")
            return
        excess = f"{abs(bound / highs.getObjectiveValue() - 1):.4%}"
        row(*size, f"{theirs_s:.1f} s", f"{ours_s:.2f} s", f"{theirs_s / ours_s:.0f} times", excess)


if __name__ == "__main__":
    main()
