"""What a user can choose about the market made from a trace."""

from dataclasses import dataclass, field
from typing import Literal

from ridemarket.market.checks import MAX_AMOUNT, Checks
from ridemarket.market.driver import NO_CAP
from ridemarket.market.market import MAX_DRIVERS, MAX_TASKS
from ridemarket.market.pricing import Tariff
from ridemarket.market.settings import Settings
from ridemarket.traces.city import MAX_NOTICE_MINUTES, MAX_SEED
from ridemarket.traces.trips.options import check_choices


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Each is the option of `ridemarket import` with the same name."""

    seed: int = 0
    tasks: int | None = None
    drivers: int | None = None
    driver_model: Literal["home-work-home", "hitchhiking"] = "home-work-home"
    max_tasks: int | None = None
    notice_minutes: float | None = None
    """Without it, the trace's request times, or else 10 minutes."""
    prices: Literal["recorded", "formula"] | None = None
    """Without it, the recorded fares if there are any."""
    tariff: Tariff = field(default_factory=Tariff)
    cost_per_km: float = Settings().cost_per_km

    def __post_init__(self) -> None:
        check_choices(self)
        checks = Checks()
        checks.within("seed", self.seed, 0, MAX_SEED)
        checks.within("tasks", self.tasks, 0, MAX_TASKS)
        checks.within("drivers", self.drivers, 0, MAX_DRIVERS)
        checks.within("max_tasks", self.max_tasks, 0, NO_CAP)
        checks.within("notice_minutes", self.notice_minutes, 0, MAX_NOTICE_MINUTES)
        checks.within("cost_per_km", self.cost_per_km, 0, MAX_AMOUNT)
        checks.finish()
