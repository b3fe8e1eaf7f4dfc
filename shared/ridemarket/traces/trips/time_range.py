"""The stretch of a trace that the user asks for."""

import math
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from ridemarket.errors import InputError
from ridemarket.traces.trips.options import TraceOptions


def time_range(options: TraceOptions, timezone: str) -> tuple[float, float]:
    """Pickups from the first instant up to, but not at, the second."""

    def instant(option: str, text: str | None, default: float, days_later: int = 0) -> float:
        if text is None:
            return default
        try:
            if option == "--day":
                text = str(date.fromisoformat(text) + timedelta(days_later))
            moment = datetime.fromisoformat(text)
            return moment.replace(tzinfo=moment.tzinfo or ZoneInfo(timezone)).timestamp()
        except (ValueError, OverflowError):
            example = "2013-07-01" if option == "--day" else "2013-07-01 or 2013-07-01T08:00"
            raise InputError(f"{option} ({text!r}) must be written like {example}.") from None

    start = instant("--day", options.day, instant("--from", options.start, -math.inf))
    end = instant("--day", options.day, instant("--to", options.end, math.inf), days_later=1)
    if end <= start:
        raise InputError(f"--to ({options.end}) is not after --from ({options.start}). Swap them.")
    return start, end
