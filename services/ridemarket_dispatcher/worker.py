"""Keeps every partition of this process answered to its end, and checkpointed."""

import asyncio
import logging
from collections.abc import Callable, Collection

from aiokafka.errors import KafkaError
from faust.types import TableT

from ridemarket_dispatcher import metrics
from ridemarket_dispatcher.event_log import EventLog
from ridemarket_dispatcher.holding import Holding
from ridemarket_dispatcher.outbox import Outbox
from ridemarket_dispatcher.partition import Record
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.pulse import Pulse

log = logging.getLogger(__name__)

CHECKPOINT_INTERVAL_S = 3.0
SWEEP_INTERVAL_S = 0.5

READING, SAVING = "read its partitions", "saved its checkpoints"

Restored = Callable[[], Collection[int] | None]
"""The assigned partitions, or None while the table may not hold their checkpoints yet."""


class Worker:
    def __init__(
        self, broker: Broker, partition_count: int, table: TableT[bytes, bytes], restored: Restored
    ) -> None:
        self.pulse = Pulse(READING, SAVING)
        self._partition_count = partition_count
        self._table = table
        self._restored = restored
        self._outbox = Outbox(broker)
        self._log = EventLog(broker)
        self._held: dict[int, Holding] = {}
        self._reading_log = asyncio.Lock()

    async def start(self) -> None:
        await asyncio.gather(self._outbox.start(), self._log.start())

    def whereabouts(self) -> dict[str, object]:
        """For the log of a failure: the last record begun on each partition."""
        held = self._held.copy()
        return {"offsets": {n: each.partition.next_offset - 1 for n, each in held.items()}}

    def keep_only(self, assigned: Collection[int]) -> None:
        for number in self._held.keys() - assigned:
            log.info("partition released", extra={"partition": number})
            del self._held[number]
            metrics.forget(number)

    async def handle(self, number: int, record: Record) -> None:
        """A record that cannot be handled now is left for the sweep, or for the next holder."""
        if number not in self._held:
            self._load_assigned()
        if (held := self._held.get(number)) and await self._catch_up(held, record.offset):
            await held.answer(record)

    async def keep_sweeping(self) -> None:
        """Faust never says that it has skipped a partition's last records, so look for them."""
        offsets: dict[int, int] = {}
        while True:
            if self._load_assigned():
                offsets = await self._sweep(offsets)
            await asyncio.sleep(SWEEP_INTERVAL_S)

    async def keep_saving(self) -> None:
        while True:
            await self.save_checkpoints()
            self.pulse.beat(SAVING)
            await asyncio.sleep(CHECKPOINT_INTERVAL_S)

    async def save_checkpoints(self) -> None:
        for held in list(self._held.values()):
            await held.save()

    def _load_assigned(self) -> bool:
        assigned = self._restored()
        for number in set(assigned or ()) - self._held.keys():
            self._held[number] = Holding(number, self._partition_count, self._table, self._outbox)
        return assigned is not None

    async def _sweep(self, earlier: dict[int, int]) -> dict[int, int]:
        """Catch up where nothing has moved since the `earlier` offsets. Returns those of now."""
        offsets = {number: held.partition.next_offset for number, held in self._held.items()}
        try:
            ends = await self._log.ends(offsets)
        except KafkaError as error:
            log.warning("Kafka does not answer: %r", error)
            return earlier
        for number, offset in offsets.items():
            if held := self._held.get(number):
                if offset > ends[number]:
                    raise self._log.lost(number, offset)
                metrics.LAG.labels(number).set(max(0, ends[number] - held.partition.next_offset))
                if offset == earlier.get(number, offset):
                    await self._catch_up(held, ends[number])
        self.pulse.beat(READING)
        return offsets

    async def _catch_up(self, held: Holding, offset: int) -> bool:
        """Answer every record below the offset. False if the partition was released meanwhile."""
        partition = held.partition
        while partition.next_offset < offset:
            async with self._reading_log:
                if self._held.get(partition.number) is not held:
                    return False
                start = partition.next_offset
                stretch = await self._log.read(partition.number, start)
                for record in stretch.records:
                    await held.answer(record)
                partition.next_offset = max(partition.next_offset, stretch.next_offset)
            metrics.RECOVERED.inc(len(stretch.records))
            if stretch.next_offset > start:
                self.pulse.beat(READING)
        return True
