"""Times as the market's own clocks show them."""

from datetime import datetime
from zoneinfo import ZoneInfo

HOUR_S = 3600


class Clock:
    def __init__(self, timezone: str) -> None:
        self._zone = ZoneInfo(timezone)

    def local(self, time: float) -> datetime:
        return datetime.fromtimestamp(time, self._zone)

    def start_of_hour(self, time: float) -> float:
        """Not a multiple of 3,600 s, in a zone such as India's."""
        return self.local(time).replace(minute=0, second=0, microsecond=0).timestamp()

    def time_of_day(self, time: float) -> str:
        return f"{self.local(time):%H:%M}"

    def period(self, start: float, end: float) -> str:
        first, last = self.local(start), self.local(end)
        until = f"{last:%H:%M}" if last.date() == first.date() else _in_full(last)
        return f"{_in_full(first)} to {until}"


def _in_full(moment: datetime) -> str:
    return f"{moment.day} {moment:%B %Y, %H:%M}"
