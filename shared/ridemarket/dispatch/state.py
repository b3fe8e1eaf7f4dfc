"""All that an engine knows. One built from a copy of this decides the same from there on.

A checkpoint is these structs as they stand, so a change here is a change of its format.
"""

from msgspec import Struct, field

from ridemarket.dispatch.decisions import MoveOrdered, TaskAssigned
from ridemarket.dispatch.events import MarketOpened
from ridemarket.market.driver import Driver
from ridemarket.market.point import Point


class Ride(Struct):
    """A task that a driver has been given and has not yet ended."""

    assignment: TaskAssigned
    declined_by: tuple[str, ...] = ()
    picked_up: bool = False


class Shift(Struct):
    number: int
    driver: Driver
    place: Point
    """Where the driver is, or was, before the rides still to do."""
    free_at: float = 0.0
    """From when."""
    rides: list[Ride] = field(default_factory=list)
    profit: float = 0.0
    """That of the rides finished so far."""
    finished: int = 0
    located_at: float | None = None
    changed_at: float | None = None
    ended_at: float | None = None
    move: MoveOrdered | None = None
    """One that is not yet booked as driven. It comes before the rides."""


class Memory(Struct):
    """The market's own sense of time, and what it remembers of recent requests."""

    clock: float = 0.0
    tidied_at: float = 0.0
    last_shift_end: float = 0.0
    latest_times: list[float] = field(default_factory=list)
    answered: dict[str, float] = field(default_factory=dict)
    """When each task was due to end, by its id."""
    requests: dict[int, list[float]] = field(default_factory=dict)
    """The times of recent requests, by the square that they came from."""


class Foresight(Struct):
    """What `lookahead` has learned. Its kernels work on the bytes in place."""

    demand: bytearray
    outlook: bytearray
    posts: bytearray = field(default_factory=bytearray)
    heard_at: float | None = None
    """The time of the latest request or finish, believed or not."""
    reviewed_at: float | None = None
    new_requests: int = 0
    """Since then."""
    requests: float = 0.0
    """Before then, in `watched_s` seconds. Both fade, as does the count that history foretold."""
    watched_s: float = 0.0
    foretold: float = 0.0
    last_rechecked: int = -1
    """The column at which the search for exchanges stopped."""


class MarketState(Struct):
    opening: MarketOpened
    sequence: int = 0
    closed: bool = False
    shifts: list[Shift] = field(default_factory=list)
    memory: Memory = field(default_factory=Memory)
    foresight: Foresight | None = None
