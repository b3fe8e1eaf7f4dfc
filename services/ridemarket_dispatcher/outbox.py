"""Sends what the partitions produce."""

import asyncio

from aiokafka import AIOKafkaProducer

from ridemarket.wire.v1 import decisions_pb2
from ridemarket_dispatcher.partition import Misplaced, Output
from ridemarket_runtime.broker import Broker


class Outbox:
    """Faust's own producer is not idempotent, so a failed send could leave a hole in the order."""

    def __init__(self, broker: Broker) -> None:
        self._topics = broker.topics
        self._producer = AIOKafkaProducer(
            bootstrap_servers=broker.address,
            enable_idempotence=True,
            max_batch_size=256 << 10,
            max_request_size=2 << 20,
        )
        self._in_flight: list[asyncio.Future[object]] = []

    async def start(self) -> None:
        await self._producer.start()

    async def send(self, partition: int, output: Output) -> None:
        key = output.market_id.encode() or None
        if isinstance(output, Misplaced):
            sent = self._producer.send(self._topics.events, output.record, key, output.partition)
        elif isinstance(output, decisions_pb2.DeadLetter):
            sent = self._producer.send(self._topics.dead_letters, output.SerializeToString(), key)
        else:
            value = output.SerializeToString()
            sent = self._producer.send(self._topics.decisions, value, key, partition)
        self._in_flight.append(await sent)

    async def flush(self) -> None:
        """Wait until Kafka has all that was sent so far. Raises if any of it failed."""
        in_flight, self._in_flight = self._in_flight, []
        await asyncio.gather(*in_flight)
