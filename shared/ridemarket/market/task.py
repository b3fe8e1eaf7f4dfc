"""A ride or a delivery that somebody asks for."""

import math
from dataclasses import dataclass

from ridemarket.market.checks import MAX_AMOUNT, MAX_RIDE_KM, Checks
from ridemarket.market.point import Point, make_points
from ridemarket.market.travel import ON_TIME_SLACK_S, TravelModel


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """Holds its driver from `pickup_by` until `dropoff_by`, and pays `price`.

    Times are Unix seconds. Amounts are in the market's currency.
    """

    task_id: str
    published_at: float
    pickup_by: float
    dropoff_by: float
    pickup: Point
    dropoff: Point
    price: float
    ride_km: float | None = None
    """A measured or quoted length. Without it the travel model estimates the ride."""
    willingness_to_pay: float | None = None
    """The most that the rider would pay. Without it, the price."""
    finished_at: float | None = None
    """When the ride really ended, which a dispatcher learns only then."""
    cancelled_at: float | None = None
    """When the rider called it off, which a dispatcher learns only then."""

    def __post_init__(self) -> None:
        make_points(self, "pickup", "dropoff")
        checks = Checks()
        checks.identifier("task_id", self.task_id)
        checks.point("pickup", self.pickup)
        checks.point("dropoff", self.dropoff)
        checks.within("price", self.price, 0, MAX_AMOUNT, "Leave refunds out.")
        checks.within("ride_km", self.ride_km, 0, MAX_RIDE_KM, "Leave it empty if unknown.")
        checks.within("willingness_to_pay", self.willingness_to_pay, 0, MAX_AMOUNT)
        if checks.times(
            published_at=self.published_at,
            pickup_by=self.pickup_by,
            dropoff_by=self.dropoff_by,
            finished_at=self.finished_at,
            cancelled_at=self.cancelled_at,
        ):
            self._check_order(checks)
        checks.finish()

    def _check_order(self, checks: Checks) -> None:
        if self.pickup_by < self.published_at:
            hint = "Publish a task no later than its pickup."
            checks.too_early("pickup_by", self.pickup_by, "published_at", self.published_at, hint)
        for field, end in (("dropoff_by", self.dropoff_by), ("finished_at", self.finished_at)):
            if end is not None and end <= self.pickup_by:
                hint = "A ride takes time. If it ends after midnight, give the next day's date."
                checks.too_early(field, end, "pickup_by", self.pickup_by, hint)
        if self.cancelled_at is None:
            return
        if self.cancelled_at < self.published_at:
            hint = "Leave it empty for a task that was not cancelled."
            checks.too_early(
                "cancelled_at", self.cancelled_at, "published_at", self.published_at, hint
            )
        if self.ends_at <= self.cancelled_at:
            field = "dropoff_by" if self.finished_at is None else "finished_at"
            hint = "A ride that has ended cannot be cancelled: leave cancelled_at empty."
            checks.too_early(field, self.ends_at, "cancelled_at", self.cancelled_at, hint)

    @property
    def ends_at(self) -> float:
        """When the driver is really free again."""
        return self.dropoff_by if self.finished_at is None else self.finished_at

    @property
    def worth(self) -> float:
        """What the ride is worth to its rider (Eq. 6)."""
        return self.price if self.willingness_to_pay is None else self.willingness_to_pay

    def km(self, travel: TravelModel) -> float:
        """The ride's length: as given, or else estimated."""
        return travel.leg_km(self.pickup, self.dropoff) if self.ride_km is None else self.ride_km

    def slowest_seconds_per_km(self, travel: TravelModel) -> float:
        """The pace that a driver must keep to fit the ride in its window (Eq. 1)."""
        if self.ride_km is not None or (km := self.km(travel)) == 0:
            return math.inf
        return (self.dropoff_by - self.pickup_by + ON_TIME_SLACK_S) / km
