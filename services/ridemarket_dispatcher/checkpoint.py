"""A partition's state, as rows of a Faust table.

A record holds about 1 MB and several writes are not atomic, so the open markets are cut into rows
keyed `partition/next_offset/index/count/checksum`, which count only once all are there. A market
that has ended never changes again, so it is written once, as `ended/partition/market_id`.

State is a pure function of the offset, so a worker that has lost its partition can only write
what its successor would.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple, Self, TypeVar

import msgspec

from ridemarket.dispatch.engine import MarketState
from ridemarket.errors import UnavailableError

FORMAT_VERSION = 3
_READABLE = (2, 3)
"""Format 3 only added fields, and these have defaults."""
_ROW_BYTES = 500_000

Rows = dict[bytes, bytes]
_Content = TypeVar("_Content")


class Ended(NamedTuple):
    """All that is kept of a market that has closed, or has been halted."""

    offset: int
    sequence: int
    state: bytes = b""
    fault: str = ""


@dataclass(frozen=True)
class Checkpoint:
    next_offset: int = 0
    """The first record of `market-events` that the state does not hold yet."""
    markets: Mapping[str, MarketState] = field(default_factory=dict)
    ended: Mapping[str, Ended] = field(default_factory=dict)
    """In the order in which they ended."""


class _Body(NamedTuple):
    markets: Mapping[str, MarketState]
    ended_count: int


class _Key(NamedTuple):
    partition: int
    next_offset: int
    position: int
    row_count: int
    checksum: int = 0
    """Two workers may encode one state differently, and their rows must not be mixed."""

    @classmethod
    def parse(cls, key: bytes) -> Self:
        return cls(*map(int, key.split(b"/")))

    def __bytes__(self) -> bytes:
        return b"%d/%d/%d/%d/%d" % self


def encode(checkpoint: Checkpoint) -> bytes:
    return msgspec.msgpack.encode(_Body(checkpoint.markets, len(checkpoint.ended)))


def to_rows(partition: int, next_offset: int, encoded: bytes) -> Rows:
    """Kept apart from `encode` because it is the slow half, and may run on another thread."""
    content = _pack(encoded)
    pieces = [content[start : start + _ROW_BYTES] for start in range(0, len(content), _ROW_BYTES)]
    checksum = zlib.crc32(content)
    return {
        bytes(_Key(partition, next_offset, position, len(pieces), checksum)): piece
        for position, piece in enumerate(pieces)
    }


def ended_rows(partition: int, checkpoint: Checkpoint, already_written: int) -> Rows:
    """To be written before the checkpoint's other rows."""
    return {
        _ended_prefix(partition) + name.encode(): _pack(msgspec.msgpack.encode(ended))
        for name, ended in islice(checkpoint.ended.items(), already_written, None)
    }


def keys_of(partition: int, table: Iterable[bytes]) -> set[bytes]:
    """The rows that a later checkpoint replaces."""
    prefix = b"%d/" % partition
    return {key for key in table if key.startswith(prefix)}


def superseded(next_offset: int, keys: Iterable[bytes]) -> set[bytes]:
    return {key for key in keys if _Key.parse(key).next_offset < next_offset}


def latest(partition: int, table: Mapping[bytes, bytes]) -> Checkpoint:
    """The newest whole checkpoint, or the start of the partition if there is none."""
    found = defaultdict(list)
    for name in sorted(keys_of(partition, table), key=_Key.parse):
        key = _Key.parse(name)
        found[key.next_offset, key.row_count, key.checksum].append(table[name])
    whole = {offset: rows for (offset, count, _), rows in found.items() if len(rows) == count}
    if not whole:
        return Checkpoint()
    next_offset = max(whole)
    body = _unpack(partition, b"".join(whole[next_offset]), _Body)
    prefix = _ended_prefix(partition)
    written = {
        key.removeprefix(prefix).decode(): _unpack(partition, row, Ended)
        for key, row in table.items()
        if key.startswith(prefix)
    }
    ended = {name: end for name, end in written.items() if end.offset < next_offset}
    if len(ended) < body.ended_count:
        raise UnavailableError(
            f"The checkpoint of partition {partition} names {body.ended_count} ended markets, but "
            f"only {len(ended)} are stored. Check that its topic is compacted and never deleted."
        )
    still_ended = {name: end for name, end in ended.items() if name not in body.markets}
    return Checkpoint(next_offset, body.markets, still_ended)


def _ended_prefix(partition: int) -> bytes:
    return b"ended/%d/" % partition


def _pack(encoded: bytes) -> bytes:
    return bytes([FORMAT_VERSION]) + zlib.compress(encoded, level=1)


def _unpack(partition: int, content: bytes, kind: type[_Content]) -> _Content:
    way_out = "Run the version that wrote it, or start afresh under a new RIDEMARKET_TOPIC_PREFIX."
    if content[0] not in _READABLE:
        raise UnavailableError(
            f"The checkpoint of partition {partition} has format {content[0]}, and this "
            f"version of ridemarket reads up to format {FORMAT_VERSION}. {way_out}"
        )
    try:
        return msgspec.msgpack.decode(zlib.decompress(content[1:]), type=kind)
    except (zlib.error, msgspec.DecodeError) as error:
        raise UnavailableError(
            f"The checkpoint of partition {partition} cannot be read ({error}). {way_out}"
        ) from None
