"""A partition while this process holds it: loaded from the table, and saved back to it."""

import asyncio
import logging
import time
from collections.abc import Mapping

from faust.types import TableT

from ridemarket_dispatcher import checkpoint, metrics
from ridemarket_dispatcher.outbox import Outbox
from ridemarket_dispatcher.partition import Partition, Record

log = logging.getLogger(__name__)


class Holding:
    def __init__(
        self, number: int, partition_count: int, table: TableT[bytes, bytes], outbox: Outbox
    ) -> None:
        saved = checkpoint.latest(number, table.data)
        log.info("partition loaded", extra={"partition": number, "offset": saved.next_offset})
        self.partition = Partition(number, partition_count, saved)
        self._table = table
        self._outbox = outbox
        self._keys = checkpoint.keys_of(number, table.data)
        self._saved_offset = saved.next_offset
        self._saved_ended_count = len(saved.ended)
        self._saved_at = time.monotonic()
        # A checkpoint must not catch a record whose state is in but whose answers are not out.
        self._between_records = asyncio.Lock()

        metrics.CHECKPOINT_AGE.labels(number).set_function(
            lambda: time.monotonic() - self._saved_at
        )
        metrics.OPEN_MARKETS.labels(number).set_function(lambda: self.partition.markets.open_count)
        self._size = metrics.CHECKPOINT_SIZE.labels(number)
        self._size.set(sum(len(table.data[key]) for key in self._keys))

    async def answer(self, record: Record) -> None:
        """The caller sees to it that no record is left out. One that is repeated does nothing."""
        async with self._between_records:
            if record.offset >= self.partition.next_offset:
                for output in self.partition.handle(record):
                    await self._outbox.send(self.partition.number, output, record.produced_at)

    async def save(self) -> None:
        number = self.partition.number
        async with self._between_records:
            state, taken_at = self.partition.checkpoint(), time.monotonic()
            if state.next_offset == self._saved_offset:
                self._saved_at = taken_at
                return
            encoded = checkpoint.encode(state)
            ended = checkpoint.ended_rows(number, state, self._saved_ended_count)
        # Decisions must be durable first: once the checkpoint moves, nothing will produce them
        # again.
        await self._outbox.flush()
        rows = await asyncio.to_thread(checkpoint.to_rows, number, state.next_offset, encoded)
        stale = checkpoint.superseded(state.next_offset, self._keys)
        await self._write(ended)
        await self._write(rows)
        await self._write(dict.fromkeys(stale))
        self._keys = self._keys - stale | rows.keys()
        self._saved_offset, self._saved_at = state.next_offset, taken_at
        self._saved_ended_count += len(ended)
        self._size.set(sum(map(len, rows.values())))

    async def _write(self, rows: Mapping[bytes, bytes | None]) -> None:
        """`table[key] = value` works only inside an agent, and does not say when it is durable."""
        table, number = self._table, self.partition.number
        await asyncio.gather(
            *(table.send_changelog(number, key, row, "raw", "raw") for key, row in rows.items())
        )
        for key, row in rows.items():
            if row is None:
                table.data.pop(key, None)
            else:
                table.data[key] = row
