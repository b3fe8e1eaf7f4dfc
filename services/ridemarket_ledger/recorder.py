"""Writes decisions into the books, each one once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict

from sqlalchemy import Connection, text

from ridemarket.dispatch.decisions import (
    MarketAccepted,
    MarketEnded,
    ShiftAccepted,
    TaskAssigned,
    TaskRejected,
)
from ridemarket.errors import UnavailableError
from ridemarket.market.driver import Driver
from ridemarket.market.task import Task
from ridemarket.market.time import iso_time
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.v1 import decisions_pb2
from ridemarket_ledger.bulk import copy_rows

_TASK = (
    "task_id published_at pickup_by dropoff_by pickup_lat pickup_lon dropoff_lat dropoff_lon "
    "ride_km price willingness_to_pay"
)
_ANSWER = f"market_id sequence decided_at {_TASK} driver_id approach_km margin reason"
_SHIFT = (
    "market_id driver_id shift_start shift_end origin_lat origin_lon destination_lat "
    "destination_lon speed_kmh cost_per_km max_tasks"
)


def record(connection: Connection, batches: Iterable[decisions_pb2.DecisionBatch]) -> None:
    """Runs inside the caller's transaction."""
    by_market: dict[str, list[decisions_pb2.Decision]] = defaultdict(list)
    for batch in batches:
        by_market[batch.market_id] += batch.decisions
    for market_id, messages in sorted(by_market.items()):
        _record_market(connection, market_id, messages)


def _record_market(
    connection: Connection, market_id: str, messages: list[decisions_pb2.Decision]
) -> None:
    key = {"market_id": market_id}
    find = text("SELECT last_sequence FROM books.markets WHERE market_id = :market_id FOR UPDATE")
    last_sequence = connection.scalar(find, key) or 0
    journal, shifts, answers, closed = [], [], list[tuple[object, ...]](), False
    for message in messages:
        if message.sequence <= last_sequence:
            continue
        if message.sequence != last_sequence + 1:
            raise UnavailableError(f"Decision {last_sequence + 1} of {market_id!r} is missing.")
        decision = decode_decision(message)
        last_sequence, at = decision.sequence, iso_time(decision.at)
        journal.append((market_id, last_sequence, at, "\\x" + message.SerializeToString().hex()))
        match decision:
            case MarketAccepted(opening=opening):
                connection.execute(
                    text("""
                        INSERT INTO books.markets
                        VALUES (:market_id, :policy, :currency, :timezone, :speed_kmh,
                                :detour_factor, :cost_per_km, :commission_rate)
                    """),
                    key | {"policy": opening.policy} | asdict(opening.settings),
                )
            case ShiftAccepted(driver=driver):
                shifts.append((market_id, *_shift_cells(driver)))
            case TaskAssigned(task=task) | TaskRejected(task=task):
                answer = (
                    (decision.driver_id, decision.approach_km, decision.margin, None)
                    if isinstance(decision, TaskAssigned)
                    else (None, None, None, decision.reason)
                )
                answers.append((market_id, last_sequence, at, *_task_cells(task), *answer))
            case MarketEnded():
                closed = True
    copy_rows(
        connection, "books.decisions", ("market_id", "sequence", "decided_at", "payload"), journal
    )
    copy_rows(connection, "books.shifts", _SHIFT.split(), shifts)
    copy_rows(connection, "books.answers", _ANSWER.split(), answers)
    connection.execute(
        text("""
            UPDATE books.markets SET last_sequence = :last_sequence, closed = closed OR :closed
            WHERE market_id = :market_id
        """),
        key | {"last_sequence": last_sequence, "closed": closed},
    )


def _task_cells(task: Task) -> tuple[object, ...]:
    times = map(iso_time, (task.published_at, task.pickup_by, task.dropoff_by))
    terms = (task.ride_km, task.price, task.willingness_to_pay)
    return (task.task_id, *times, *task.pickup, *task.dropoff, *terms)


def _shift_cells(driver: Driver) -> tuple[object, ...]:
    times = map(iso_time, (driver.shift_start, driver.shift_end))
    terms = (driver.speed_kmh, driver.cost_per_km, driver.max_tasks)
    return (driver.driver_id, *times, *driver.origin, *driver.destination, *terms)
