"""One market's conversation with the dispatcher: events out, decisions back.

Every record asks for a receipt whose token counts the events sent so far. So a replay that was
cut off can find in the log how far it had got, and what it knew at each point.
"""

import time
import uuid
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, Self

from kafka import TopicPartition

from ridemarket.dispatch.decisions import Decision
from ridemarket.dispatch.events import Event, MarketOpened
from ridemarket.errors import InputError, UnavailableError
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.events import encode_event
from ridemarket.wire.v1 import decisions_pb2, events_pb2
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.topics import partition_of

_EVENTS_PER_RECORD = 500
_FIRST_ANSWER_S = 25.0
# Long enough for Kafka to come back from a crash, and then a dispatcher.
_LATER_ANSWERS_S = 120.0


class Channel:
    def __init__(
        self,
        broker: Broker,
        market_id: str,
        location_interval_s: float,
        watch: Callable[[], object],
    ) -> None:
        """`watch` is called while waiting, and may raise to give up."""
        self._broker, self._market_id, self._watch = broker, market_id, watch
        self._key = market_id.encode()
        self._interval = f"{location_interval_s:g}"
        self._unsent: list[events_pb2.Event] = []
        self._unread: deque[decisions_pb2.Decision] = deque()
        self._receipts: dict[str, decisions_pb2.Receipt] = {}
        self._last_read = self._count = self._count_before = 0

    def __enter__(self) -> Self:
        broker = self._broker
        partition = partition_of(self._market_id, broker.ensure_topics().partition_count)
        self._source = TopicPartition(broker.topics.decisions, partition)
        with ExitStack() as cleanup:
            cleanup.enter_context(broker.explaining_errors())
            self._producer = broker.producer()
            cleanup.callback(self._producer.close, timeout=1)
            self._consumer = broker.consumer(fetch_max_wait_ms=100)
            cleanup.callback(self._consumer.close)
            self._consumer.assign([self._source])
            self._consumer.seek(
                self._source, self._consumer.end_offsets([self._source])[self._source]
            )
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *exception: Any) -> None:
        self._cleanup.__exit__(*exception)

    @property
    def events_sent(self) -> int:
        return max(0, self._count - self._count_before)

    @property
    def is_repeating(self) -> bool:
        """Whether the next event is one that an earlier replay has sent already."""
        return self._count < self._count_before

    def open(self, opening: MarketOpened) -> decisions_pb2.Receipt:
        token = uuid.uuid4().hex
        self._produce([encode_event(opening)], token)
        receipt = self._await(token, _FIRST_ANSWER_S)
        if receipt.refusal:
            raise InputError(f"market {self._market_id!r}: {receipt.refusal}")
        if receipt.last_sequence > 1 and not receipt.market_closed:
            self._recall(token)
        return receipt

    def _recall(self, token: str) -> None:
        self._unread.clear()
        self._receipts, self._last_read = {}, 0
        self._consumer.seek_to_beginning(self._source)
        self._await(token, _LATER_ANSWERS_S)
        for interval, _, count in (each.partition("/") for each in self._receipts):
            if count.isdigit() and interval != self._interval:
                raise InputError(
                    f"market {self._market_id!r} was begun with --location-interval {interval}. "
                    "Give the same to carry on with it."
                )
            self._count_before = max(self._count_before, int(count) if count.isdigit() else 0)

    def send(self, event: Event) -> None:
        if not self.is_repeating:
            self._unsent.append(encode_event(event))
        self._count += 1
        if len(self._unsent) == _EVENTS_PER_RECORD:
            self.flush()

    def flush(self) -> None:
        if self._unsent:
            self._produce(self._unsent, self._token)
            self._unsent = []

    def catch_up(self) -> list[Decision]:
        """Wait until every event so far is answered, and return the new decisions."""
        last_sequence, news = self.await_receipt().last_sequence, []
        while self._unread and self._unread[0].sequence <= last_sequence:
            news.append(decode_decision(self._unread.popleft()))
        if not self.is_repeating:
            self._receipts = {self._token: self._receipts[self._token]}
        return news

    def await_receipt(self) -> decisions_pb2.Receipt:
        self.flush()
        return self._await(self._token, _LATER_ANSWERS_S)

    @property
    def _token(self) -> str:
        return f"{self._interval}/{self._count}"

    def _produce(self, events: list[events_pb2.Event], token: str) -> None:
        batch = events_pb2.EventBatch(market_id=self._market_id, events=events, receipt_token=token)
        topic, partition = self._broker.topics.events, self._source.partition
        self._producer.send(topic, batch.SerializeToString(), self._key, partition=partition)

    def _await(self, token: str, patience_s: float) -> decisions_pb2.Receipt:
        """For as long as anything keeps coming."""
        deadline = time.monotonic() + patience_s
        while token not in self._receipts:
            if time.monotonic() > deadline:
                raise UnavailableError(
                    f"No dispatcher has answered on {self._broker.address} for {patience_s:g} s. "
                    "Start one with `ridemarket serve dispatcher`, or all with `ridemarket up`."
                )
            self._watch()
            for record in self._consumer.poll(timeout_ms=200).get(self._source, []):
                deadline = time.monotonic() + patience_s
                if record.key == self._key:
                    self._read(decisions_pb2.DecisionBatch.FromString(record.value))
        return self._receipts[token]

    def _read(self, batch: decisions_pb2.DecisionBatch) -> None:
        for decision in batch.decisions:
            if decision.sequence > self._last_read:
                self._last_read = decision.sequence
                self._unread.append(decision)
        if batch.HasField("receipt"):
            self._receipts.setdefault(batch.receipt.token, batch.receipt)
