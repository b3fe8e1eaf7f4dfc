"""One partition of `market-events`: records in, records out, and no I/O."""

from typing import NamedTuple

from google.protobuf import json_format

from ridemarket.errors import InputError
from ridemarket.wire.events import parse_record
from ridemarket.wire.v1 import decisions_pb2, events_pb2
from ridemarket_dispatcher import metrics
from ridemarket_dispatcher.checkpoint import Checkpoint
from ridemarket_dispatcher.markets import Markets
from ridemarket_runtime.topics import MAX_RECORD_BYTES, MAX_RECORD_EVENTS, partition_of

_ANSWER_BYTES = 200_000
_DEAD_LETTER_BYTES = 16 << 10
_KEY_BYTES = 1000


class Record(NamedTuple):
    offset: int
    value: bytes
    key: bytes | None = None
    produced_at: float = 0.0


class Misplaced(NamedTuple):
    """A record that belongs on another partition, because it had no key or another hash."""

    market_id: str
    partition: int
    record: bytes


Output = decisions_pb2.DecisionBatch | decisions_pb2.DeadLetter | Misplaced


class Partition:
    def __init__(self, number: int, partition_count: int, checkpoint: Checkpoint) -> None:
        self.number = number
        self.next_offset = checkpoint.next_offset
        self.markets = Markets(number, checkpoint)
        self._partition_count = partition_count

    def checkpoint(self) -> Checkpoint:
        """A view of the live state: encode it before handling another record."""
        return self.markets.checkpoint(self.next_offset)

    def handle(self, record: Record) -> list[Output]:
        self.next_offset = record.offset + 1
        try:
            # Before anything else, so that whatever is forwarded is sure to fit.
            _check_size(len(record.value), MAX_RECORD_BYTES, "bytes")
            batch = parse_record(record.value)
        except InputError as error:
            key = (record.key or b"")[:_KEY_BYTES].decode(errors="replace")
            return [self._dead_letter(key, record.offset, error, record.value)]
        home = partition_of(batch.market_id, self._partition_count)
        if home != self.number:
            return [Misplaced(batch.market_id, home, record.value)]

        decisions, refused = self._decide(batch, record)
        metrics.EVENTS.inc(len(batch.events))
        metrics.DECISIONS.inc(len(decisions))
        return [*refused, *self._answers(batch, decisions, refused[0].reason if refused else "")]

    def _decide(
        self, batch: events_pb2.EventBatch, record: Record
    ) -> tuple[list[decisions_pb2.Decision], list[decisions_pb2.DeadLetter]]:
        market_id, offset = batch.market_id, record.offset
        try:
            _check_size(len(batch.events), MAX_RECORD_EVENTS, "events")
        except InputError as error:
            return [], [self._dead_letter(market_id, offset, error, record.value)]
        decisions, refused = [], []
        for index, event in enumerate(batch.events):
            try:
                decisions += self.markets.decide(market_id, event, offset)
            except InputError as error:
                refused.append(self._dead_letter(market_id, offset, error, _readable(event)))
                refused[-1].event_index = index
        return decisions, refused

    def _answers(
        self, batch: events_pb2.EventBatch, decisions: list[decisions_pb2.Decision], refusal: str
    ) -> list[decisions_pb2.DecisionBatch]:
        if not decisions and not batch.receipt_token:
            return []
        answers = _in_records(batch.market_id, decisions)
        if batch.receipt_token:
            receipt = answers[-1].receipt
            receipt.token, receipt.refusal = batch.receipt_token, refusal
            receipt.last_sequence, receipt.market_closed = self.markets.standing(batch.market_id)
        return answers

    def _dead_letter(
        self, market_id: str, offset: int, error: InputError, content: bytes
    ) -> decisions_pb2.DeadLetter:
        metrics.DEAD_LETTERS.inc()
        return decisions_pb2.DeadLetter(
            market_id=market_id,
            reason=" ".join(map(str, error.problems))[:2000].encode(errors="replace").decode(),
            partition=self.number,
            offset=offset,
            content=content[:_DEAD_LETTER_BYTES],
        )


def _in_records(
    market_id: str, decisions: list[decisions_pb2.Decision]
) -> list[decisions_pb2.DecisionBatch]:
    batch = decisions_pb2.DecisionBatch(market_id=market_id, decisions=decisions)
    if len(decisions) < 2 or batch.ByteSize() <= _ANSWER_BYTES:
        return [batch]
    half = len(decisions) // 2
    return _in_records(market_id, decisions[:half]) + _in_records(market_id, decisions[half:])


def _check_size(size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise InputError(
            f"the record has {size:,} {unit}, over the limit of {limit:,}. "
            "None of its events was handled: send them again in several records."
        )


def _readable(event: events_pb2.Event) -> bytes:
    try:
        return json_format.MessageToJson(event, indent=None).encode()
    except (json_format.Error, ValueError):  # JSON has no form for a time past the year 9999.
        return event.SerializeToString()
