"""What earlier days say of a city's demand, in the form that a market's opening carries."""

from msgspec import Struct

from ridemarket.market.checks import MAX_AMOUNT, Checks
from ridemarket.market.point import Point

MAX_ZONES = 400
HOURS = 24
_MOST_REQUESTS = 1e6
_LONGEST_S = 30 * 86_400


class UsualDemand(Struct, frozen=True, kw_only=True):
    """One zone's requests on a usual day. A zone is a place, and a length of notice."""

    place: Point
    notice_s: float
    ride_s: float
    gain: float
    """The mean of a request's price, less the cost of its ride."""
    hourly_requests: tuple[float, ...]
    """By the local hour in which they are published, from 0."""
    daily_dropoffs: float

    def __post_init__(self) -> None:
        checks = Checks()
        checks.point("place", self.place)
        checks.within("notice_s", self.notice_s, 0, _LONGEST_S)
        checks.within("ride_s", self.ride_s, 0, _LONGEST_S)
        checks.within("gain", self.gain, 0, MAX_AMOUNT)
        checks.within("daily_dropoffs", self.daily_dropoffs, 0, HOURS * _MOST_REQUESTS)
        if len(self.hourly_requests) != HOURS:
            message = f"hourly_requests has {len(self.hourly_requests)} numbers. Give {HOURS}."
            checks.fail("hourly_requests", message)
        for count in self.hourly_requests[:HOURS]:
            checks.within("hourly_requests", count, 0, _MOST_REQUESTS)
        checks.finish()
