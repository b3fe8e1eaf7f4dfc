"""The rows that follow from decisions, without their market id. Times are ISO text."""

from msgspec import Struct


class ShiftRow(Struct):
    number: int
    driver_id: str
    shift_start: str
    shift_end: str
    origin_lat: float
    origin_lon: float
    destination_lat: float
    destination_lon: float
    speed_kmh: float | None
    cost_per_km: float | None
    max_tasks: int | None
    ended_at: str | None


class TaskRow(Struct):
    number: int
    task_id: str
    published_at: str
    pickup_by: str
    dropoff_by: str
    pickup_lat: float
    pickup_lon: float
    dropoff_lat: float
    dropoff_lon: float
    ride_km: float | None
    price: float
    willingness_to_pay: float | None
    sequence: int
    decided_at: str
    cause: str
    status: str = "rejected"
    reason: str | None = None
    driver_id: str | None = None
    departs_at: str | None = None
    arrives_at: str | None = None
    approach_km: float | None = None
    margin: float | None = None
    runner_up_margin: float | None = None
    departs_lat: float | None = None
    departs_lon: float | None = None
    candidates: int | None = None
    score: float | None = None
    runner_up_id: str | None = None
    runner_up_score: float | None = None
    picked_up_at: str | None = None
    ended_at: str | None = None
    presumed: bool | None = None


class Progress(Struct):
    """What has become of a task that is in the table already."""

    number: int
    status: str = ""
    picked_up_at: str | None = None
    ended_at: str | None = None
    presumed: bool | None = None


class MoveRow(Struct):
    number: int
    driver_id: str
    departs_at: str
    arrives_at: str
    start_lat: float
    start_lon: float
    end_lat: float
    end_lon: float
    km: float
    cost: float


class MoveOrderRow(Struct):
    number: int
    driver_id: str
    departs_at: str
    arrives_at: str
    start_lat: float
    start_lon: float
    target_lat: float
    target_lon: float
    km: float
    expected_gain: float


class PostingRow(Struct):
    driver_id: str
    kind: str
    number: int
    account: str
    amount: int
    task_id: str | None
    occurred_at: str
