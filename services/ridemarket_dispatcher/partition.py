"""The markets on one partition: records in, records out, and no I/O."""

from collections.abc import Iterator
from typing import NamedTuple

from google.protobuf import json_format

from ridemarket.dispatch.decisions import Decision
from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.events import Event, MarketOpened
from ridemarket.errors import InputError
from ridemarket.wire.decisions import encode_decision
from ridemarket.wire.events import decode_event, parse_record
from ridemarket.wire.v1 import decisions_pb2, events_pb2
from ridemarket_dispatcher.checkpoint import Checkpoint
from ridemarket_runtime.topics import partition_of

# With every id at its longest, this many still fit in a record.
_DECISIONS_PER_RECORD = 300
_DEAD_LETTER_BYTES = 16 << 10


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
        self._partition_count = partition_count
        self._engines = {name: Engine(state) for name, state in checkpoint.markets.items()}

    def checkpoint(self) -> Checkpoint:
        """A view of the live state: encode it before handling another record."""
        markets = {name: engine.state for name, engine in self._engines.items()}
        return Checkpoint(self.next_offset, markets)

    def handle(self, offset: int, record: bytes) -> list[Output]:
        self.next_offset = offset + 1
        try:
            batch = parse_record(record)
        except InputError as error:
            return [self._dead_letter(offset, error, record)]
        home = partition_of(batch.market_id, self._partition_count)
        if home != self.number:
            return [Misplaced(batch.market_id, home, record)]

        decisions: list[Decision] = []
        refused: list[decisions_pb2.DeadLetter] = []
        for index, event in enumerate(batch.events):
            try:
                decisions += self._decide(batch.market_id, decode_event(event))
            except InputError as error:
                letter = self._dead_letter(offset, error, _readable(event))
                letter.market_id, letter.event_index = batch.market_id, index
                refused.append(letter)
        return [*refused, *self._answers(batch, decisions, refused[0].reason if refused else "")]

    def _decide(self, market_id: str, event: Event) -> list[Decision]:
        if market_id not in self._engines:
            if not isinstance(event, MarketOpened):
                raise InputError(f"market {market_id!r} is unknown. Send market_opened first.")
            self._engines[market_id] = Engine(MarketState(event))
        return self._engines[market_id].handle(event)

    def _answers(
        self, batch: events_pb2.EventBatch, decisions: list[Decision], refusal: str
    ) -> Iterator[decisions_pb2.DecisionBatch]:
        count = len(decisions) or bool(batch.receipt_token)
        for start in range(0, count, _DECISIONS_PER_RECORD):
            stop = start + _DECISIONS_PER_RECORD
            answer = decisions_pb2.DecisionBatch(
                market_id=batch.market_id, decisions=map(encode_decision, decisions[start:stop])
            )
            if batch.receipt_token and stop >= count:
                answer.receipt.token, answer.receipt.refusal = batch.receipt_token, refusal
                if engine := self._engines.get(batch.market_id):
                    answer.receipt.last_sequence = engine.state.sequence
                    answer.receipt.market_closed = engine.state.closed
            yield answer

    def _dead_letter(
        self, offset: int, error: InputError, content: bytes
    ) -> decisions_pb2.DeadLetter:
        return decisions_pb2.DeadLetter(
            reason=" ".join(map(str, error.problems))[:2000].encode(errors="replace").decode(),
            partition=self.number,
            offset=offset,
            content=content[:_DEAD_LETTER_BYTES],
        )


def _readable(event: events_pb2.Event) -> bytes:
    try:
        return json_format.MessageToJson(event, indent=None).encode()
    except (json_format.Error, ValueError):  # JSON has no form for a time past the year 9999.
        return event.SerializeToString()
