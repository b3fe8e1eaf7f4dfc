"""Times are Unix seconds. Files and messages carry them to the microsecond."""

from datetime import UTC, datetime

EARLIEST_TIME = 0.0
# Past the year 2100 a float would soon be too coarse for microseconds.
LATEST_TIME = 4_102_444_800.0


def iso_time(time: float) -> str:
    """ISO 8601 in UTC, with a fraction only where there is one."""
    return datetime.fromtimestamp(time, UTC).isoformat().replace("+00:00", "Z")


def to_microsecond(time: float) -> float:
    """The nearest time that a file or a message can carry."""
    return round(time * 1e6) / 1e6
