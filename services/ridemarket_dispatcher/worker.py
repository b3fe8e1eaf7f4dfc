"""Runs the partitions that this process holds, and checkpoints them."""

import asyncio
import logging
from dataclasses import dataclass, field

import faust
from faust.types import TableT

from ridemarket_dispatcher import checkpoint
from ridemarket_dispatcher.gaps import GapReader
from ridemarket_dispatcher.outbox import Outbox
from ridemarket_dispatcher.partition import Partition
from ridemarket_runtime.broker import Broker

log = logging.getLogger(__name__)


@dataclass
class _Held:
    partition: Partition
    saved_offset: int
    unacked: list[faust.EventT[bytes]] = field(default_factory=list)


class Worker:
    def __init__(self, broker: Broker, partition_count: int, table: TableT[bytes, bytes]) -> None:
        self._partition_count = partition_count
        self._table = table
        self._outbox = Outbox(broker)
        self._gaps = GapReader(broker)
        self._held: dict[int, _Held] = {}
        # A checkpoint must not catch a record whose state is in but whose answers are not out.
        self._between_records = asyncio.Lock()

    async def start(self) -> None:
        await asyncio.gather(self._outbox.start(), self._gaps.start())

    def release_partitions(self) -> None:
        """Another worker may take any of them further, so each is loaded anew when next needed."""
        self._held = {}

    async def handle(self, event: faust.EventT[bytes]) -> None:
        message = event.message
        held = self._held.get(message.partition) or self._load(message.partition)
        partition = held.partition
        async with self._between_records:
            if message.offset > partition.next_offset:
                skipped = self._gaps.records(
                    partition.number, partition.next_offset, message.offset
                )
                async for offset, record in skipped:
                    await self._answer(partition, offset, record)
            if message.offset >= partition.next_offset:
                await self._answer(partition, message.offset, message.value or b"")
            held.unacked.append(event)

    async def _answer(self, partition: Partition, offset: int, record: bytes) -> None:
        for output in partition.handle(offset, record):
            await self._outbox.send(partition.number, output)

    def _load(self, number: int) -> _Held:
        saved = checkpoint.latest(number, self._table.data)
        log.info("partition loaded", extra={"partition": number, "offset": saved.next_offset})
        partition = Partition(number, self._partition_count, saved)
        held = self._held[number] = _Held(partition, saved.next_offset)
        return held

    async def save_checkpoints(self) -> None:
        for number, held in list(self._held.items()):
            async with self._between_records:
                events, held.unacked = held.unacked, []
                next_offset = held.partition.next_offset
                moved = next_offset > held.saved_offset
                encoded = checkpoint.encode(held.partition.checkpoint()) if moved else b""
            if moved:
                # Decisions must be durable first: once the checkpoint moves, nothing will
                # produce them again.
                await self._outbox.flush()
                rows = await asyncio.to_thread(checkpoint.to_rows, number, next_offset, encoded)
                await self._write(number, rows)
                stale = checkpoint.superseded(number, next_offset, self._table.data)
                await self._write(number, dict.fromkeys(stale))
                held.saved_offset = next_offset
            if self._held.get(number) is held:
                for event in events:
                    event.ack()

    async def _write(self, number: int, rows: dict[bytes, bytes] | dict[bytes, None]) -> None:
        """`table[key] = value` works only inside an agent, and does not say when it is durable."""
        await asyncio.gather(
            *(
                self._table.send_changelog(number, key, row, "raw", "raw")
                for key, row in rows.items()
            )
        )
        for key, row in rows.items():
            if row is None:
                self._table.data.pop(key, None)
            else:
                self._table.data[key] = row
