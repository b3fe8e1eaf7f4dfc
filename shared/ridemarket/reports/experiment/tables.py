"""An experiment's figures, in rows."""

from collections.abc import Callable

from ridemarket.reports.experiment.design import Study
from ridemarket.reports.experiment.results import Results
from ridemarket.reports.wording import UNDEFINED, Table


def by_fleet(
    results: Results, measure: str, study: Study, spell: Callable[[float], str], *, with_sd: bool
) -> Table:
    """The mean over the seeds, for each size of fleet and each algorithm."""

    def cell(algorithm: str, drivers: int) -> str:
        spread = results.spread(measure, study, algorithm, drivers)
        if spread.mean is None:
            return UNDEFINED
        has_sd = with_sd and spread.sd is not None
        return spell(spread.mean) + (f" ± {spell(spread.sd or 0)}" if has_sd else "")

    algorithms = results.algorithms(study)
    return Table(
        ["Drivers", *algorithms],
        [
            [f"{drivers:,}", *(cell(algorithm, drivers) for algorithm in algorithms)]
            for drivers in results.design.fleets_of(study)
        ],
    )
