"""How far one driver's day has got."""

from dataclasses import dataclass

from ridemarket.market.driver import Driver
from ridemarket.market.point import Point


@dataclass(slots=True)
class Shift:
    driver: Driver
    place: Point
    """Where the driver would set out from: the last drop-off, or a position reported since."""
    place_at: float = 0.0
    """When the driver is, or will be, at that place."""
    profit: float = 0.0
    tasks_taken: int = 0
