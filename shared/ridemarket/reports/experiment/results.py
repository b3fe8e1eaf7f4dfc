"""An experiment's trials, and their spread over the seeds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import NamedTuple

from ridemarket.reports.experiment.design import Cell, Design, Study
from ridemarket.reports.experiment.pool import Pool
from ridemarket.reports.experiment.trial import MEASURES, Trial
from ridemarket.reports.wording import counted


class Spread(NamedTuple):
    """Over the seeds for which a measure is defined."""

    seeds: int
    mean: float | None = None
    sd: float | None = None
    """The sample's standard deviation, which takes two seeds."""
    min: float | None = None
    max: float | None = None


@dataclass(frozen=True, kw_only=True)
class Results:
    trace_name: str
    pool: Pool
    design: Design
    trials: Mapping[Cell, Trial]
    resumed: int
    """How many of the trials an earlier run had made."""

    def trials_of(self, study: Study) -> list[Trial]:
        return [trial for cell, trial in self.trials.items() if cell.study is study]

    def algorithms(self, study: Study) -> list[str]:
        return list(self.trials_of(study)[0].scores)

    def task_count(self, study: Study) -> int:
        return self.trials_of(study)[0].tasks

    def by_seed(
        self, measure: str, study: Study, algorithm: str, drivers: int
    ) -> Sequence[float | None]:
        trials = (self.trials[Cell(study, drivers, seed)] for seed in range(self.design.seeds))
        return [MEASURES[measure](trial, trial.scores[algorithm]) for trial in trials]

    def spread(self, measure: str, study: Study, algorithm: str, drivers: int) -> Spread:
        values = [v for v in self.by_seed(measure, study, algorithm, drivers) if v is not None]
        if not values:
            return Spread(0)
        sd = stdev(values) if len(values) > 1 else None
        return Spread(len(values), fmean(values), sd, min(values), max(values))

    @property
    def warning(self) -> str | None:
        scores = [score for trial in self.trials.values() for score in trial.scores.values()]
        if cut_short := sum(score.cut_short for score in scores):
            return (
                f"A limit ended {counted(cut_short, 'plan')} early: see cut_short in results.csv."
            )
        return None

    @property
    def notes(self) -> list[str]:
        return [*self.pool.notes, *filter(None, [self.warning])]
