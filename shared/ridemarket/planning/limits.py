"""When planning must stop."""

from dataclasses import dataclass

from ridemarket.market.checks import Checks

DEFAULT_TIME_LIMIT_S = 60.0
MAX_TIME_LIMIT_S = 7 * 86_400


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Planning stops at whichever comes first, with a valid plan and a valid bound."""

    time_limit_s: float | None = None
    """Without it, 60 s, or no limit if `iterations` is given."""
    iterations: int | None = None
    """A run that this ends gives the same result every time, on any number of threads."""
    gap: float = 0.0005
    """`best` is done once its plan is within this share of the bound."""
    threads: int | None = None
    """Without it, one for each core."""

    def __post_init__(self) -> None:
        checks = Checks()
        checks.within("time_limit_s", self.time_limit_s, 1e-9, MAX_TIME_LIMIT_S)
        checks.within("iterations", self.iterations, 0, 10**9)
        checks.within("gap", self.gap, 0, 1, "Write 0.5% as 0.005.")
        if self.threads is not None:
            checks.whole("threads", self.threads, 1, 256)
        checks.finish()
