"""The files of a market folder and their columns."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic, NamedTuple, TypeVar

from ridemarket.market.driver import Driver
from ridemarket.market.market import MAX_DRIVERS, MAX_TASKS
from ridemarket.market.task import Task

Record = TypeVar("Record", bound=Task | Driver)


class Kind(Enum):
    ID = auto()
    TIME = auto()
    DEGREES = auto()
    AMOUNT = auto()
    KM = auto()
    SPEED = auto()
    COUNT = auto()


class Column(NamedTuple):
    name: str
    kind: Kind
    required: bool = True


@dataclass(frozen=True)
class Layout(Generic[Record]):
    """One CSV file. Its columns are named after the record's fields, and the id comes first."""

    file_name: str
    record: Callable[..., Record]
    max_rows: int
    points: tuple[str, ...]
    """The fields that take two columns, such as `pickup` for `pickup_lat` and `pickup_lon`."""
    columns: tuple[Column, ...]


TASKS = Layout(
    file_name="tasks.csv",
    record=Task,
    max_rows=MAX_TASKS,
    points=("pickup", "dropoff"),
    columns=(
        Column("task_id", Kind.ID),
        Column("published_at", Kind.TIME),
        Column("pickup_by", Kind.TIME),
        Column("dropoff_by", Kind.TIME),
        Column("pickup_lat", Kind.DEGREES),
        Column("pickup_lon", Kind.DEGREES),
        Column("dropoff_lat", Kind.DEGREES),
        Column("dropoff_lon", Kind.DEGREES),
        Column("ride_km", Kind.KM, required=False),
        Column("price", Kind.AMOUNT),
        Column("willingness_to_pay", Kind.AMOUNT, required=False),
        Column("finished_at", Kind.TIME, required=False),
        Column("cancelled_at", Kind.TIME, required=False),
    ),
)

DRIVERS = Layout(
    file_name="drivers.csv",
    record=Driver,
    max_rows=MAX_DRIVERS,
    points=("origin", "destination"),
    columns=(
        Column("driver_id", Kind.ID),
        Column("shift_start", Kind.TIME),
        Column("shift_end", Kind.TIME),
        Column("origin_lat", Kind.DEGREES),
        Column("origin_lon", Kind.DEGREES),
        Column("destination_lat", Kind.DEGREES),
        Column("destination_lon", Kind.DEGREES),
        Column("speed_kmh", Kind.SPEED, required=False),
        Column("cost_per_km", Kind.AMOUNT, required=False),
        Column("max_tasks", Kind.COUNT, required=False),
    ),
)
