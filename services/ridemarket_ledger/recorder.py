"""Writes decisions into the books, each one once."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

import msgspec
import psycopg2
from sqlalchemy import Connection, text
from sqlalchemy.exc import DataError, IntegrityError

from ridemarket.dispatch.decisions import Decision, MarketAccepted
from ridemarket.errors import InputError
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.v1 import decisions_pb2
from ridemarket_ledger.bookkeeping import Changes
from ridemarket_ledger.bulk import copy_rows, copy_structs
from ridemarket_ledger.money import Terms, minor_unit_of

log = logging.getLogger(__name__)

Messages = list[decisions_pb2.Decision]
_REFUSALS = (InputError, DataError, IntegrityError, psycopg2.DataError, psycopg2.IntegrityError)


def record(connection: Connection, batches: Iterable[decisions_pb2.DecisionBatch]) -> int:
    """Runs inside the caller's transaction. Returns how many decisions were new."""
    by_market: dict[str, Messages] = defaultdict(list)
    for batch in batches:
        if batch.decisions:
            by_market[batch.market_id] += batch.decisions
    halted = set(connection.scalars(text("SELECT market_id FROM books.halts")))
    return sum(
        _Market(connection, market_id).record(messages)
        for market_id, messages in sorted(by_market.items())
        if market_id not in halted
    )


def halt(connection: Connection, market_id: str, reason: str) -> None:
    """Record nothing more of one market, while the others carry on."""
    log.error("market halted: %s", reason, extra={"market_id": market_id})
    connection.execute(
        text("INSERT INTO books.halts VALUES (:market_id, :reason) ON CONFLICT DO NOTHING"),
        {"market_id": market_id.replace("\0", "?"), "reason": reason.replace("\0", "?")},
    )


class _Market:
    def __init__(self, connection: Connection, market_id: str) -> None:
        self._connection, self._market_id = connection, market_id

    def _run(self, statement: str, **parameters: Any) -> Any:
        return self._connection.execute(text(statement), {"id": self._market_id, **parameters})

    def record(self, messages: Messages) -> int:
        if "\0" in self._market_id:
            halt(self._connection, self._market_id, "its id holds a NUL character")
            return 0
        stored = self._run("SELECT * FROM books.markets WHERE market_id = :id FOR UPDATE").first()
        fresh: Messages = []
        fault = None
        try:
            # What came before a fault is sound, and is kept.
            for message in self._unseen(messages, stored.last_sequence if stored else 0):
                fresh.append(message)
        except InputError as error:
            fault = str(error)
        try:
            with self._connection.begin_nested():
                self._store(fresh, stored)
        except _REFUSALS as error:
            cause = str(getattr(error, "orig", error)).splitlines()[0]
            fault, fresh = f"a decision from {fresh[0].sequence} on cannot be stored: {cause}", []
        if fault:
            halt(self._connection, self._market_id, fault)
        return len(fresh)

    def _unseen(self, messages: Messages, last_sequence: int) -> Iterator[decisions_pb2.Decision]:
        seen: dict[int, decisions_pb2.Decision] = {}
        if repeated := [each.sequence for each in messages if each.sequence <= last_sequence]:
            query = (
                "SELECT payload FROM books.decisions WHERE market_id = :id AND sequence = ANY(:all)"
            )
            for payload in self._run(query, all=repeated).scalars():
                known = decisions_pb2.Decision.FromString(bytes(payload))
                seen[known.sequence] = known
        for message in messages:
            if message.sequence == last_sequence + 1:
                last_sequence, seen[message.sequence] = message.sequence, message
                yield message
            elif message.sequence > last_sequence:
                raise InputError(
                    f"decision {last_sequence + 1} is missing: {message.sequence} came next"
                )
            elif message != seen.get(message.sequence):
                raise InputError(f"decision {message.sequence} came again with other contents")

    def _store(self, messages: Messages, stored: Any) -> None:
        if not messages:
            return
        decisions = [decode_decision(message) for message in messages]
        stored = stored or self._open(decisions[0])
        changes = Changes(
            Terms(
                stored.minor_unit,
                stored.commission_rate,
                stored.cancellation_fee,
                stored.no_show_fee,
            )
        )
        for decision in decisions:
            changes.apply(decision)

        connection, market_id = self._connection, self._market_id
        journal = ((market_id, m.sequence, "\\x" + m.SerializeToString().hex()) for m in messages)
        copy_rows(connection, "books.decisions", ("market_id", "sequence", "payload"), journal)
        for table, rows in (("shifts", changes.shifts), ("tasks", changes.tasks)):
            if replaced := [number for number in rows if number <= stored.last_sequence]:
                delete = f"DELETE FROM books.{table} WHERE market_id = :id AND number = ANY(:all)"
                self._run(delete, all=replaced)
        for table, kind, new_rows in changes.tables():
            copy_structs(connection, f"books.{table}", market_id, kind, new_rows)
        if changes.progress:
            self._update_progress(changes)
        self._run(
            "UPDATE books.markets SET last_sequence = :last, closed = :shut WHERE market_id = :id",
            last=messages[-1].sequence,
            shut=changes.closes,
        )

    def _open(self, first: Decision) -> Any:
        if not isinstance(first, MarketAccepted):
            raise InputError("the first decision does not open the market")
        opening = first.opening
        return self._run(
            """
            INSERT INTO books.markets
            VALUES (:id, :policy, :objective, :currency, :timezone, :speed_kmh, :detour_factor,
                    :cost_per_km, :commission_rate, :cancellation_fee, :no_show_fee, :minor_unit)
            RETURNING *
            """,
            policy=opening.policy,
            objective=opening.objective.value,
            minor_unit=minor_unit_of(opening.settings.currency),
            **asdict(opening.settings),
        ).one()

    def _update_progress(self, changes: Changes) -> None:
        # Listing the numbers again keeps the plan to the key's index, whatever the statistics say.
        self._run(
            """
            UPDATE books.tasks
            SET status = new.status, picked_up_at = coalesce(new.picked_up_at, tasks.picked_up_at),
                ended_at = new.ended_at, presumed = new.presumed
            FROM json_to_recordset(:rows) AS new (
                number bigint, status text, picked_up_at timestamptz, ended_at timestamptz,
                presumed boolean
            )
            WHERE market_id = :id AND tasks.number = new.number AND tasks.number = ANY(:all)
            """,
            rows=msgspec.json.encode(list(changes.progress.values())).decode(),
            all=list(changes.progress),
        )
