"""What holds for a whole market."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from ridemarket.market.checks import MAX_AMOUNT, MAX_SPEED_KMH, MIN_SPEED_KMH, Checks


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """The contents of `market.toml`."""

    currency: str = "EUR"
    timezone: str = "UTC"
    speed_kmh: float = 30.0
    detour_factor: float = 1.4
    """Road km per km as the crow flies."""
    cost_per_km: float = 0.2
    commission_rate: float = 0.0
    """The platform's share of each fare. It splits the profit, and changes no decision."""
    cancellation_fee: float = 0.0
    no_show_fee: float = 0.0
    """The ledger splits these two like fares. They are no part of the profit."""

    def __post_init__(self) -> None:
        checks = Checks()
        if not re.fullmatch("[A-Z]{3}", self.currency):
            checks.fail(
                "currency",
                f"currency ({self.currency!r}) is not an ISO 4217 code. Use one such as EUR.",
            )
        if self.timezone not in _timezones():
            checks.fail(
                "timezone",
                f"timezone ({self.timezone!r}) is unknown. Use a name such as Europe/Lisbon.",
            )
        checks.within("speed_kmh", self.speed_kmh, MIN_SPEED_KMH, MAX_SPEED_KMH)
        checks.within("detour_factor", self.detour_factor, 1, 10, "A typical city has 1.4.")
        checks.within("cost_per_km", self.cost_per_km, 0, MAX_AMOUNT)
        checks.within("commission_rate", self.commission_rate, 0, 1, "Write 20% as 0.2.")
        checks.within("cancellation_fee", self.cancellation_fee, 0, MAX_AMOUNT)
        checks.within("no_show_fee", self.no_show_fee, 0, MAX_AMOUNT)
        checks.finish()


@cache
def _timezones() -> frozenset[str]:
    """`zoneinfo` would also take a machine's own files, such as `localtime`, which differ."""
    names = files("tzdata").joinpath("zones").read_text(encoding="utf-8").split()
    return frozenset(names) - {"Factory"}  # IANA's placeholder for a zone that was never set.
