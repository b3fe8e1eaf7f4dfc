"""What a user can tell the reader about a trace."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from ridemarket.errors import InputError
from ridemarket.market.checks import check_choices
from ridemarket.market.settings import Settings
from ridemarket.tables.numbers import DecimalMark
from ridemarket.tables.times import DateOrder

DistanceUnit = Literal["km", "miles", "m"]
RepeatedHour = Literal["first", "second", "drop"]


@dataclass(frozen=True, kw_only=True)
class TraceOptions:
    """The options of `ridemarket import`, where `start` and `end` are `--from` and `--to`."""

    timezone: str | None = None
    currency: str | None = None
    zones: Path | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """The header's name for each role. An empty name leaves the role out."""
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    distance_unit: DistanceUnit | None = None
    swap_lat_lon: bool | None = None
    """False says that the places are right, however unlikely."""
    repeated_hour: RepeatedHour = "first"
    day: str | None = None
    start: str | None = None
    end: str | None = None

    def __post_init__(self) -> None:
        Settings(timezone=self.timezone or "UTC", currency=self.currency or "EUR")
        if self.day and (self.start or self.end):
            raise InputError("--day cannot go with --from or --to. Give one or the other.")
        check_choices(self)
        if self.zones:
            object.__setattr__(self, "zones", Path(self.zones))
