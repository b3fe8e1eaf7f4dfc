"""Places the local times that a clock change skips or repeats."""

from datetime import UTC, datetime
from itertools import product
from zoneinfo import ZoneInfo

from ridemarket.traces.trips.options import RepeatedHour


def readings(instant: float | None, wall: float | None, timezone: str) -> list[float]:
    """A known instant, or a wall time by the offsets before and after the change."""
    if wall is None:
        return [] if instant is None else [instant]
    local = datetime.fromtimestamp(wall, UTC).replace(tzinfo=ZoneInfo(timezone))
    return [local.replace(fold=fold).timestamp() for fold in (0, 1)]


def likeliest_trip(
    starts: list[float], ends: list[float], seconds: float | None, choice: RepeatedHour
) -> tuple[float | None, float | None, bool]:
    """The start and end that fit the recorded duration, or else make the shortest trip.

    The third value says that this left a choice, as when both lie in the same hour.
    """
    trips: list[tuple[float, float | None]] = [(start, None) for start in starts]
    if pairs := list(product(starts, ends)):
        misfits = [(end < start, abs(end - start - (seconds or 0))) for start, end in pairs]
        trips = [
            pair for pair, misfit in zip(pairs, misfits, strict=True) if misfit == min(misfits)
        ]
    in_doubt = len(trips) > 1
    if not trips or (in_doubt and choice == "drop"):
        return None, None, in_doubt
    return *trips[-1 if choice == "second" else 0], in_doubt
