"""Faust's Kafka consumer, changed where Faust has no setting.

This reaches into Faust and aiokafka, which is why their versions are pinned exactly.
"""

import asyncio

from aiokafka import AIOKafkaConsumer
from faust.transport.drivers import aiokafka as driver
from faust.types import TP


class _Thread(driver.AIOKafkaConsumerThread):
    def _create_worker_consumer(self, transport: driver.Transport) -> AIOKafkaConsumer:
        consumer = super()._create_worker_consumer(transport)
        # Faust would deliver the records of aborted transactions, unless it ran its own.
        consumer._isolation_level = "read_committed"
        # Every request to a broker queues behind an idle fetch, which Faust lets wait for 1.5 s.
        consumer._fetch_max_wait_ms = 100
        return consumer


class Consumer(driver.Consumer):
    def _new_consumer_thread(self) -> _Thread:
        return _Thread(self, loop=self.loop, beacon=self.beacon)

    async def leave_group(self) -> None:
        """Hand the partitions over now, and not when the session times out."""
        if consumer := self._thread._consumer:
            leaving = asyncio.run_coroutine_threadsafe(consumer.stop(), self._thread.thread_loop)
            await asyncio.wrap_future(leaving)

    def _new_offset(self, tp: TP) -> int | None:
        """Commit past offsets that were never delivered. Faust would wait, and hoard the rest."""
        self._acked_index.pop(tp, None)
        acked, self._acked[tp] = self._acked[tp], []
        return max(acked) + 1 if acked else None

    async def _add_gap(self, tp: TP, offset_from: int, offset_to: int) -> None:
        """Only Faust's own `_new_offset` has a use for gaps, or ever forgets one."""


class Transport(driver.Transport):
    Consumer = Consumer
