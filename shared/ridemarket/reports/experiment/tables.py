"""An experiment's figures, in rows."""

from collections.abc import Callable
from statistics import fmean

from ridemarket.planning.results import gap_between
from ridemarket.reports.experiment.design import Study
from ridemarket.reports.experiment.results import Results
from ridemarket.reports.wording import UNDEFINED, Table, money, percent


def by_fleet(
    results: Results,
    measure: str,
    study: Study,
    spell: Callable[[float], str],
    *,
    with_sd: bool = False,
) -> Table:
    """The mean over the seeds, for each size of fleet and each algorithm."""

    def cell(algorithm: str, drivers: int) -> str:
        spread = results.spread(measure, study, algorithm, drivers)
        if spread.mean is None:
            return UNDEFINED
        if with_sd and spread.sd is not None:
            return f"{spell(spread.mean)} ± {spell(spread.sd)}"
        return spell(spread.mean)

    algorithms = results.algorithms(study)
    return Table(
        ["Drivers", *algorithms],
        [
            [f"{drivers:,}", *(cell(algorithm, drivers) for algorithm in algorithms)]
            for drivers in results.design.fleets_of(study)
        ],
    )


def optima(results: Results) -> Table:
    """How far the LP bound lies above the exact optimum, on the small markets."""
    currency = results.pool.settings.currency

    def row(drivers: int) -> list[str]:
        trials = [trial for trial in results.trials_of(Study.SMALL) if trial.drivers == drivers]
        plans = [trial.scores["exact"] for trial in trials]
        gaps = [gap_between(trial.scores["exact"].profit, trial.lp_bound) for trial in trials]
        return [
            str(drivers),
            money(fmean(plan.profit for plan in plans), currency),
            money(fmean(trial.lp_bound for trial in trials), currency),
            percent(max(gaps), 3),
            f"{sum(not plan.cut_short for plan in plans)} of {len(plans)}",
        ]

    return Table(
        [
            "Drivers",
            f"Optimum\n{currency}",
            f"Bound\n{currency}",
            "Largest\ngap",
            "Proven\noptimal",
        ],
        [row(drivers) for drivers in results.design.fleets_of(Study.SMALL)],
    )
