"""A partition's state, as rows of a Faust table.

A record holds about 1 MB and several writes are not atomic, so a checkpoint is cut into rows
keyed `partition/next_offset/index/count`, and counts only once all are there. State is a pure
function of the offset, so a worker that has lost its partition can only write what its
successor would.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import msgspec

from ridemarket.dispatch.engine import MarketState
from ridemarket.errors import UnavailableError

FORMAT_VERSION = 1
_ROW_BYTES = 500_000


@dataclass(frozen=True)
class Checkpoint:
    next_offset: int = 0
    """The first record of `market-events` that the state does not hold yet."""
    markets: dict[str, MarketState] = field(default_factory=dict)


class _Key(NamedTuple):
    partition: int
    next_offset: int
    position: int
    row_count: int

    @classmethod
    def parse(cls, key: bytes) -> Self:
        return cls(*map(int, key.split(b"/")))

    def __bytes__(self) -> bytes:
        return b"%d/%d/%d/%d" % self


def encode(checkpoint: Checkpoint) -> bytes:
    return msgspec.msgpack.encode(checkpoint)


def to_rows(partition: int, next_offset: int, encoded: bytes) -> dict[bytes, bytes]:
    """Kept apart from `encode` because it is the slow half, and may run on another thread."""
    content = bytes([FORMAT_VERSION]) + zlib.compress(encoded, level=1)
    pieces = [content[start : start + _ROW_BYTES] for start in range(0, len(content), _ROW_BYTES)]
    return {
        bytes(_Key(partition, next_offset, position, len(pieces))): piece
        for position, piece in enumerate(pieces)
    }


def latest(partition: int, table: Mapping[bytes, bytes]) -> Checkpoint:
    """The newest whole checkpoint, or the start of the partition if there is none."""
    found = defaultdict(list)
    for key in sorted(map(_Key.parse, table)):
        if key.partition == partition:
            found[key.next_offset, key.row_count].append(table[bytes(key)])
    whole = [pieces for (_, row_count), pieces in found.items() if len(pieces) == row_count]
    return _decode(partition, b"".join(whole[-1])) if whole else Checkpoint()


def superseded(partition: int, next_offset: int, keys: Iterable[bytes]) -> list[bytes]:
    return [
        bytes(key)
        for key in map(_Key.parse, keys)
        if key.partition == partition and key.next_offset < next_offset
    ]


def _decode(partition: int, content: bytes) -> Checkpoint:
    if content[0] > FORMAT_VERSION:
        raise UnavailableError(
            f"The checkpoint of partition {partition} has format {content[0]}, and this "
            f"version reads up to {FORMAT_VERSION}. Upgrade ridemarket."
        )
    return msgspec.msgpack.decode(zlib.decompress(content[1:]), type=Checkpoint)
