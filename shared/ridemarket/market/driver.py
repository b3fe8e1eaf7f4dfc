"""One shift of one driver."""

from dataclasses import dataclass

from ridemarket.market.checks import MAX_AMOUNT, MAX_SPEED_KMH, MIN_SPEED_KMH, Checks
from ridemarket.market.point import Point, make_points
from ridemarket.market.settings import Settings

NO_CAP = 1_000_000


@dataclass(frozen=True, slots=True, kw_only=True)
class Driver:
    """Leaves `origin` no earlier than `shift_start`, and reaches `destination` by `shift_end`.

    Times are Unix seconds. Without a speed or a cost of their own, the market's apply.
    """

    driver_id: str
    shift_start: float
    shift_end: float
    origin: Point
    destination: Point
    speed_kmh: float | None = None
    cost_per_km: float | None = None
    max_tasks: int | None = None

    def __post_init__(self) -> None:
        make_points(self, "origin", "destination")
        checks = Checks()
        checks.identifier("driver_id", self.driver_id)
        checks.point("origin", self.origin)
        checks.point("destination", self.destination)
        hint = "Leave it empty to use the market's."
        checks.within("speed_kmh", self.speed_kmh, MIN_SPEED_KMH, MAX_SPEED_KMH, hint)
        checks.within("cost_per_km", self.cost_per_km, 0, MAX_AMOUNT, hint)
        if self.max_tasks is not None:
            checks.whole("max_tasks", self.max_tasks, 0, NO_CAP, "Leave it empty for no cap.")
        if (
            checks.times(shift_start=self.shift_start, shift_end=self.shift_end)
            and self.shift_end <= self.shift_start
        ):
            hint = "If the shift ends after midnight, give the next day's date."
            checks.too_early("shift_end", self.shift_end, "shift_start", self.shift_start, hint)
        checks.finish()

    def seconds_per_km(self, settings: Settings) -> float:
        return 3600 / (settings.speed_kmh if self.speed_kmh is None else self.speed_kmh)

    def km_cost(self, settings: Settings) -> float:
        return settings.cost_per_km if self.cost_per_km is None else self.cost_per_km

    @property
    def task_cap(self) -> int:
        return NO_CAP if self.max_tasks is None else self.max_tasks
