"""What a user can choose about the market made from a trace."""

from dataclasses import dataclass, field
from typing import Literal

from ridemarket.market.checks import MAX_AMOUNT, Checks, check_choices
from ridemarket.market.driver import NO_CAP
from ridemarket.market.market import MAX_DRIVERS, MAX_TASKS
from ridemarket.market.pricing import Tariff
from ridemarket.market.settings import Settings
from ridemarket.traces.draws import MAX_NOTICE_MINUTES, MAX_SEED


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The options of `ridemarket import`, where `notice_minutes` is `--notice`."""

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
        checks.whole("seed", self.seed, 0, MAX_SEED)
        for name, most in (("tasks", MAX_TASKS), ("drivers", MAX_DRIVERS), ("max_tasks", NO_CAP)):
            if (count := getattr(self, name)) is not None:
                checks.whole(name, count, 0, most)
        checks.within("notice_minutes", self.notice_minutes, 0, MAX_NOTICE_MINUTES)
        checks.within("cost_per_km", self.cost_per_km, 0, MAX_AMOUNT)
        checks.finish()
