"""Writes decisions into the books, each one once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict

from sqlalchemy import Connection, text

from ridemarket.dispatch.decisions import MarketAccepted, MarketEnded, TaskAssigned, TaskRejected
from ridemarket.errors import UnavailableError
from ridemarket.market.time import iso_time
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.v1 import decisions_pb2
from ridemarket_ledger.bulk import copy_rows

_ANSWER = (
    "market_id task_id sequence decided_at pickup_by price driver_id approach_km margin reason"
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
    journal, answers, closed = [], list[tuple[object, ...]](), False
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
            case TaskAssigned(task=task) | TaskRejected(task=task):
                answer = (
                    (decision.driver_id, decision.approach_km, decision.margin, None)
                    if isinstance(decision, TaskAssigned)
                    else (None, None, None, decision.reason)
                )
                pickup_by = iso_time(task.pickup_by)
                answers.append(
                    (market_id, task.task_id, last_sequence, at, pickup_by, task.price, *answer)
                )
            case MarketEnded():
                closed = True
    copy_rows(
        connection, "books.decisions", ("market_id", "sequence", "decided_at", "payload"), journal
    )
    copy_rows(connection, "books.answers", _ANSWER.split(), answers)
    connection.execute(
        text("""
            UPDATE books.markets SET last_sequence = :last_sequence, closed = closed OR :closed
            WHERE market_id = :market_id
        """),
        key | {"last_sequence": last_sequence, "closed": closed},
    )
