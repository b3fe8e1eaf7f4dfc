"""Reads `market-events` directly, for the records that Faust does not deliver.

Faust starts from its committed offset, which may be past the checkpoint, and around a rebalance
it drops records. A transactional producer also leaves offsets that hold no record at all.
"""

import logging
from collections.abc import Iterable
from typing import NamedTuple

from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.errors import OffsetOutOfRangeError

from ridemarket.errors import UnavailableError
from ridemarket_dispatcher.partition import Record
from ridemarket_runtime.broker import Broker

log = logging.getLogger(__name__)


class Stretch(NamedTuple):
    records: list[Record]
    next_offset: int


class EventLog:
    def __init__(self, broker: Broker) -> None:
        self._topic = broker.topics.events
        self._consumer = AIOKafkaConsumer(
            **broker.options,
            enable_auto_commit=False,
            auto_offset_reset="none",
            isolation_level="read_committed",
            fetch_max_wait_ms=10,
        )

    async def start(self) -> None:
        await self._consumer.start()

    async def ends(self, partitions: Iterable[int]) -> dict[int, int]:
        """Where each partition's committed records end."""
        sources = [TopicPartition(self._topic, number) for number in partitions]
        ends = await self._consumer.end_offsets(sources) if sources else {}
        return {source.partition: end for source, end in ends.items()}

    async def read(self, partition: int, start: int) -> Stretch:
        """As much as one fetch brings, which may be nothing. One call at a time."""
        consumer, source = self._consumer, TopicPartition(self._topic, partition)
        consumer.assign([source])
        consumer.seek(source, start)
        try:
            fetched = (await consumer.getmany(timeout_ms=200)).get(source, [])
            records = [Record(r.offset, r.value or b"", r.key, r.timestamp / 1000) for r in fetched]
            return Stretch(records, await consumer.position(source))
        except OffsetOutOfRangeError:
            oldest = (await consumer.beginning_offsets([source]))[source]
            if start > 0:
                raise self.lost(partition, start) from None
            log.warning(
                "Kafka deleted records before any dispatcher had read this partition.",
                extra={"partition": partition, "offset": oldest},
            )
            return Stretch([], oldest)
        finally:
            consumer.assign([])

    def lost(self, partition: int, offset: int) -> UnavailableError:
        return UnavailableError(
            f"Partition {partition} of {self._topic} is to go on from offset {offset}, which Kafka "
            "has deleted or lost. Its markets cannot go on: check the topic's retention and "
            "replication, and open them again under a new RIDEMARKET_TOPIC_PREFIX."
        )
