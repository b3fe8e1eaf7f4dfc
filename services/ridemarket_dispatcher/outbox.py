"""Sends what the partitions produce."""

import asyncio
import time
from functools import partial

from aiokafka import AIOKafkaProducer

from ridemarket.wire.v1 import decisions_pb2
from ridemarket_dispatcher import metrics
from ridemarket_dispatcher.partition import Misplaced, Output
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.pulse import EXIT_AFTER_S


class Outbox:
    """Faust's own producer is not idempotent, so a failed send could leave a hole in the order."""

    def __init__(self, broker: Broker) -> None:
        self._topics = broker.topics
        self._producer = AIOKafkaProducer(
            **broker.options,
            enable_idempotence=True,
            max_batch_size=256 << 10,
            max_request_size=2 << 20,
            # The process must end before a batch can expire, or the next one might overtake it.
            request_timeout_ms=int(2 * EXIT_AFTER_S * 1000),
        )
        self._in_flight: set[asyncio.Future[object]] = set()
        self._failure: BaseException | None = None

    async def start(self) -> None:
        await self._producer.start()

    async def send(self, partition: int, output: Output, asked_at: float) -> None:
        self._raise_any_failure()
        key = output.market_id.encode() or None
        send, topics = self._producer.send, self._topics
        if isinstance(output, Misplaced):
            sent = await send(topics.events, output.record, key, output.partition)
        elif isinstance(output, decisions_pb2.DeadLetter):
            sent = await send(topics.dead_letters, output.SerializeToString(), key)
        else:
            sent = await send(topics.decisions, output.SerializeToString(), key, partition)
            if output.decisions:
                sent.add_done_callback(partial(_observe_latency, asked_at))
        self._in_flight.add(sent)
        sent.add_done_callback(self._settle)

    async def flush(self) -> None:
        """Wait until Kafka has all that was sent so far. Raises if any of it failed."""
        if self._in_flight:
            await asyncio.wait(self._in_flight)
        self._raise_any_failure()

    def _settle(self, sent: asyncio.Future[object]) -> None:
        self._in_flight.remove(sent)
        self._failure = self._failure or sent.exception()

    def _raise_any_failure(self) -> None:
        if self._failure:
            raise self._failure


def _observe_latency(asked_at: float, _: object) -> None:
    metrics.LATENCY.observe(max(0, time.time() - asked_at))
