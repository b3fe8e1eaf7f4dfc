"""The Kafka topics, and which partition a market lives on."""

from dataclasses import dataclass
from functools import lru_cache

from kafka.partitioner import murmur2

MAX_RECORD_BYTES = 900_000
"""Kafka's default limit is a little over a million, with its own framing."""
MAX_RECORD_EVENTS = 10_000
"""A record is handled in one go, and the other markets of its worker wait meanwhile."""


@dataclass(frozen=True)
class Topics:
    prefix: str = ""

    @property
    def events(self) -> str:
        return f"{self.prefix}market-events"

    @property
    def decisions(self) -> str:
        return f"{self.prefix}dispatch-decisions"

    @property
    def dead_letters(self) -> str:
        return f"{self.prefix}dead-letters"

    @property
    def checkpoints(self) -> str:
        return f"{self.prefix}dispatcher-checkpoints"

    @property
    def settlements(self) -> str:
        return f"{self.prefix}ledger-settlements"

    @property
    def dispatcher_group(self) -> str:
        return f"{self.prefix}ridemarket-dispatcher"


@lru_cache(maxsize=4096)
def partition_of(market_id: str, partition_count: int) -> int:
    """Where Kafka's Java client and kafka-python put a record with this key."""
    return int((murmur2(market_id.encode()) & 0x7FFFFFFF) % partition_count)
