"""Reads back what was refused."""

from datetime import UTC, datetime
from typing import NamedTuple

from google.protobuf.message import DecodeError

from ridemarket.wire.v1 import decisions_pb2
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.reading import read_topic


class DeadLetter(NamedTuple):
    refused_at: datetime
    market_id: str
    partition: int
    offset: int
    event_index: int | None
    reason: str
    content: str
    """Bytes that are not UTF-8 are written as escapes. Control characters are still in it."""


def read_dead_letters(broker: Broker, market_id: str | None = None) -> list[DeadLetter]:
    """Oldest first, and each once, though the dispatcher repeats some after a crash."""
    letters: dict[tuple[int, int, int | None], DeadLetter] = {}
    for record in read_topic(broker, broker.topics.dead_letters):
        try:
            message = decisions_pb2.DeadLetter.FromString(record.value or b"")
        except DecodeError:
            continue  # No dispatcher wrote it.
        if message.reason and market_id in (None, message.market_id):
            index = message.event_index if message.HasField("event_index") else None
            place = (message.partition, message.offset, index)
            refused_at = datetime.fromtimestamp(record.timestamp / 1000, UTC)
            content = message.content.decode(errors="backslashreplace")
            letter = DeadLetter(refused_at, message.market_id, *place, message.reason, content)
            letters.setdefault(place, letter)
    return sorted(letters.values(), key=lambda letter: letter.refused_at)
