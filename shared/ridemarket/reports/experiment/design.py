"""Which markets an experiment is made of."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Literal, NamedTuple

from ridemarket.market.checks import Checks
from ridemarket.market.market import MAX_DRIVERS, MAX_TASKS
from ridemarket.traces.recipe import Recipe

MAX_SEEDS = 1_000
# The paper solves exactly up to 100 tasks and 50 drivers.
SMALL_TASKS = 100
SMALL_FLEETS = (10, 20, 30, 40, 50)


class Study(StrEnum):
    """A row of markets that differ only in their number of drivers."""

    HITCHHIKING = "hitchhiking"
    HOME_WORK_HOME = "home-work-home"
    SMALL = "small"
    """Hitchhiking, with few enough tasks to find the exact optimum."""

    @property
    def driver_model(self) -> Literal["home-work-home", "hitchhiking"]:
        return "home-work-home" if self is Study.HOME_WORK_HOME else "hitchhiking"


class Cell(NamedTuple):
    """One market."""

    study: Study
    drivers: int
    seed: int


@dataclass(frozen=True, kw_only=True)
class Design:
    """The defaults are the paper's, which gives no number of seeds."""

    tasks: int = 1_000
    fleets: Sequence[int] = range(20, 301, 40)
    seeds: int = 5
    recipe: Recipe = field(default_factory=Recipe)
    """For prices, costs and notice. Each cell sets the seed, the sizes and the driver model."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "fleets", tuple(sorted(set(self.fleets))))
        checks = Checks()
        checks.within("tasks", self.tasks, 1, MAX_TASKS)
        checks.within("seeds", self.seeds, 1, MAX_SEEDS)
        for drivers in self.fleets:
            checks.within("drivers", drivers, 1, MAX_DRIVERS)
        if not self.fleets:
            checks.fail("drivers", "drivers is empty. Give at least one size of fleet.")
        checks.finish()

    def fleets_of(self, study: Study) -> Sequence[int]:
        return SMALL_FLEETS if study is Study.SMALL else self.fleets

    @property
    def cells(self) -> list[Cell]:
        """Seed by seed, so that a run cut off halfway can be finished with fewer seeds."""
        return [
            Cell(study, drivers, seed)
            for seed in range(self.seeds)
            for study in Study
            for drivers in self.fleets_of(study)
        ]

    def recipe_for(self, cell: Cell) -> Recipe:
        return replace(
            self.recipe,
            seed=cell.seed,
            tasks=min(self.tasks, SMALL_TASKS) if cell.study is Study.SMALL else self.tasks,
            drivers=cell.drivers,
            driver_model=cell.study.driver_model,
        )
