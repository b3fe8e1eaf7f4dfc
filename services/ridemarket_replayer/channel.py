"""One market's conversation with the dispatcher: events out, decisions back."""

import time
import uuid
from collections.abc import Callable
from contextlib import ExitStack
from typing import Self

from kafka import TopicPartition

from ridemarket.dispatch.decisions import Decision
from ridemarket.dispatch.events import Event
from ridemarket.errors import UnavailableError
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.events import encode_event
from ridemarket.wire.v1 import decisions_pb2, events_pb2
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.topics import partition_of

_EVENTS_PER_RECORD = 500


class Channel:
    def __init__(self, broker: Broker, market_id: str, watch: Callable[[], object]) -> None:
        """`watch` is called while waiting, and may raise to give up."""
        self._broker = broker
        self._market_id = market_id
        self._key = market_id.encode()
        self._watch = watch
        self._unsent: list[events_pb2.Event] = []
        self._unread: list[Decision] = []
        self._last_sequence = 0

    def __enter__(self) -> Self:
        broker = self._broker
        self._partition = partition_of(self._market_id, broker.ensure_topics().partition_count)
        with ExitStack() as cleanup:
            cleanup.enter_context(broker.explaining_errors())
            self._producer = broker.producer()
            cleanup.callback(self._producer.close, timeout=1)
            self._consumer = broker.consumer(fetch_max_wait_ms=100)
            cleanup.callback(self._consumer.close)
            source = TopicPartition(broker.topics.decisions, self._partition)
            self._consumer.assign([source])
            self._consumer.seek(source, self._consumer.end_offsets([source])[source])
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._cleanup.__exit__(*exception)  # type: ignore[arg-type]

    def send(self, event: Event) -> None:
        self._unsent.append(encode_event(event))
        if len(self._unsent) == _EVENTS_PER_RECORD:
            self.flush()

    def flush(self, receipt_token: str = "") -> None:
        if self._unsent or receipt_token:
            batch = events_pb2.EventBatch(
                market_id=self._market_id, events=self._unsent, receipt_token=receipt_token
            )
            self._unsent = []
            self._producer.send(
                self._broker.topics.events,
                batch.SerializeToString(),
                self._key,
                partition=self._partition,
            )

    def await_receipt(self, patience_s: float) -> decisions_pb2.Receipt:
        """Wait until every event so far is answered, for as long as answers keep coming."""
        token = uuid.uuid4().hex
        self.flush(token)
        deadline = time.monotonic() + patience_s
        while time.monotonic() < deadline:
            self._watch()
            receipt = None
            for records in self._consumer.poll(timeout_ms=200).values():
                for record in records:
                    if record.key == self._key:
                        deadline = time.monotonic() + patience_s
                        batch = self._read(record.value)
                        receipt = batch.receipt if batch.receipt.token == token else receipt
            if receipt is not None:
                return receipt
        raise UnavailableError(
            f"No dispatcher has answered on {self._broker.address} for {patience_s:g} s. "
            "Start one with `ridemarket serve dispatcher`, or everything with `ridemarket up`."
        )

    def take_decisions(self) -> list[Decision]:
        unread, self._unread = self._unread, []
        return unread

    def _read(self, record: bytes) -> decisions_pb2.DecisionBatch:
        batch = decisions_pb2.DecisionBatch.FromString(record)
        for decision in batch.decisions:
            if decision.sequence > self._last_sequence:
                self._last_sequence = decision.sequence
                self._unread.append(decode_decision(decision))
        return batch
