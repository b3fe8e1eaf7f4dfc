"""Reads the records that Faust skipped.

Around a rebalance Faust may drop records and even commit past them, and a transactional
producer leaves offsets that hold no record at all. Reading the log tells the two apart.
"""

from collections.abc import AsyncIterator

from aiokafka import AIOKafkaConsumer, TopicPartition

from ridemarket.errors import UnavailableError
from ridemarket_runtime.broker import Broker


class GapReader:
    def __init__(self, broker: Broker) -> None:
        self._topic = broker.topics.events
        self._consumer = AIOKafkaConsumer(
            bootstrap_servers=broker.address,
            enable_auto_commit=False,
            auto_offset_reset="none",
            isolation_level="read_committed",
            fetch_max_wait_ms=10,
        )

    async def start(self) -> None:
        await self._consumer.start()

    async def records(
        self, partition: int, start: int, stop: int
    ) -> AsyncIterator[tuple[int, bytes]]:
        """The (offset, value) of each record from `start` up to `stop`."""
        consumer, source = self._consumer, TopicPartition(self._topic, partition)
        consumer.assign([source])
        oldest = (await consumer.beginning_offsets([source]))[source]
        if 0 < start < oldest:
            raise UnavailableError(
                f"Kafka has deleted offsets {start} to {oldest - 1} of {self._topic}, partition "
                f"{partition}, before they were dispatched. Its markets cannot go on: raise the "
                "topic's retention, and open them again under a new RIDEMARKET_TOPIC_PREFIX."
            )
        consumer.seek(source, max(start, oldest))
        while await consumer.position(source) < stop:
            for record in (await consumer.getmany(timeout_ms=100)).get(source, []):
                if record.offset < stop:
                    yield record.offset, record.value or b""
        consumer.assign([])
