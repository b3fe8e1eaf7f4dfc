"""How far the dispatcher and the ledger are behind Kafka."""

import threading
import time
from bisect import bisect_left
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import cache
from typing import Any

from google.protobuf.message import DecodeError
from kafka import KafkaAdminClient, KafkaConsumer, TopicPartition

from ridemarket.errors import RidemarketError, UnavailableError
from ridemarket.wire.v1 import decisions_pb2
from ridemarket_console.ledger import Ledger
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.topics import partition_of

_TIMEOUT_MS = 3000


@dataclass(frozen=True)
class Lag:
    """The age of the oldest record that each has yet to handle, on one market's partition."""

    dispatcher_s: float | None = None
    """Up to 3 s too high, as that is how often Faust commits its offsets."""
    ledger_s: float | None = None
    unknown: str | None = None
    """Why there are no figures."""


class LagGauge:
    def __init__(self, environment: Environment, ledger: Ledger) -> None:
        self._environment, self._ledger = environment, ledger
        self._turn = threading.Lock()
        self._clients: tuple[KafkaAdminClient, KafkaConsumer] | None = None
        self._cleanup = ExitStack()

    def measure(self, market_id: str) -> Lag:
        if not self._turn.acquire(timeout=_TIMEOUT_MS / 1000):
            return Lag(unknown="Kafka is slow to answer.")
        try:
            broker = Broker(self._environment)
            with broker.explaining_errors():
                return self._measure(broker, market_id)
        except RidemarketError as error:
            self.close()
            return Lag(unknown=str(error))
        finally:
            self._turn.release()

    def close(self) -> None:
        """The next measurement connects again."""
        self._clients = None
        self._cleanup.close()

    def _measure(self, broker: Broker, market_id: str) -> Lag:
        admin, consumer = self._clients = self._clients or self._connect(broker)
        topics, group = broker.topics, broker.topics.dispatcher_group
        if not (partitions := consumer.partitions_for_topic(topics.events)):
            raise UnavailableError(f"Kafka has no topic {topics.events}. Start a dispatcher.")
        number = partition_of(market_id, len(partitions))

        events = _Log(consumer, TopicPartition(topics.events, number))
        committed = admin.list_group_offsets(group)[group].get(events.source)
        dispatcher_s = events.age_s(max(events.start, committed.offset if committed else 0))

        decisions = _Log(consumer, TopicPartition(topics.decisions, number))
        return Lag(dispatcher_s, decisions.age_s(decisions.first_of_last(self._unstored())))

    def _connect(self, broker: Broker) -> tuple[KafkaAdminClient, KafkaConsumer]:
        admin = self._cleanup.enter_context(broker.admin())
        # Kafka sends one batch of records however low the limit, and one is all that is needed.
        consumer = broker.consumer(max_partition_fetch_bytes=1, fetch_max_wait_ms=10)
        return admin, self._cleanup.enter_context(closing(consumer))

    def _unstored(self) -> Callable[[Any], bool]:
        """The ledger's offsets are private, so a record is judged by its decisions' numbers."""

        @cache
        def progress(market_id: str) -> tuple[int, str | None]:
            with self._ledger.snapshot(market_id) as ledger:
                row = ledger.row("last_sequence")
            return (row["last_sequence"], row["halted"]) if row else (0, None)

        def is_unstored(record: Any) -> bool:
            try:
                batch = decisions_pb2.DecisionBatch.FromString(record.value or b"")
            except DecodeError:
                return False  # The ledger never will store it.
            stored, halted = progress(batch.market_id)
            last = batch.decisions[-1].sequence if batch.decisions else batch.receipt.last_sequence
            return last > stored and not halted

        return is_unstored


class _Log:
    """One partition, read a record at a time."""

    def __init__(self, consumer: KafkaConsumer, source: TopicPartition) -> None:
        self._consumer, self.source = consumer, source
        consumer.assign([source])
        self.start: int = consumer.beginning_offsets([source], timeout_ms=_TIMEOUT_MS)[source]
        self.end: int = consumer.end_offsets([source], timeout_ms=_TIMEOUT_MS)[source]

    def age_s(self, offset: int) -> float:
        record = self._record_from(offset)
        return max(0.0, time.time() - record.timestamp / 1000) if record else 0.0

    def first_of_last(self, matches: Callable[[Any], bool]) -> int:
        """Where the run of matching records at the log's end begins. It is usually short."""

        def matches_at(offset: int) -> bool:
            return (record := self._record_from(offset)) is None or matches(record)

        reach = 1
        while self.end - reach >= self.start and matches_at(self.end - reach):
            reach *= 2
        low = max(self.start, self.end - reach + 1)
        return low + bisect_left(range(low, self.end - reach // 2), True, key=matches_at)

    def _record_from(self, offset: int) -> Any:
        """None if only the markers of transactions are left."""
        self._consumer.seek(self.source, min(offset, self.end))
        deadline = time.monotonic() + _TIMEOUT_MS / 1000
        while self._consumer.position(self.source) < self.end:
            if records := self._consumer.poll(timeout_ms=100, max_records=1).get(self.source):
                return records[0]
            if time.monotonic() > deadline:
                raise ConnectionError(f"it does not send the records of {self.source.topic}")
        return None
