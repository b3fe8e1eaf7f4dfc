"""Takes a request off the wire, and counts what it holds before parsing it.

An empty task is 2 bytes on the wire and about 100 once parsed, so a request within the limit on
bytes could still take gigabytes.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeVar

import grpc
from google.protobuf.message import DecodeError, Message

from ridemarket.errors import InputError
from ridemarket.wire.v1 import market_pb2, plan_pb2
from ridemarket_optimizer.capacity import check_count
from ridemarket_optimizer.refusals import RefusalError

_Request = TypeVar("_Request", bound=Message)

# Parsing takes memory for each item of a list, and each time that a oneof changes its case.
_GROWING = {
    kind.DESCRIPTOR for kind in (market_pb2.Market, plan_pb2.Plan, plan_pb2.Route, plan_pb2.Stop)
}
# Protobuf's wire types.
_VARINT, _SIZED = 0, 2
_FIXED_BYTES = {1: 8, 5: 4}


def receive(messages: Iterator[bytes], kind: type[_Request]) -> _Request:
    try:
        data = next(messages)
    except (StopIteration, grpc.RpcError):
        # gRPC itself has answered a request that is over the limit on bytes.
        raise RefusalError(grpc.StatusCode.CANCELLED, "No request arrived.") from None
    try:
        _count(memoryview(data), kind.DESCRIPTOR, Counter())
        return kind.FromString(data)
    except DecodeError:
        name = kind.DESCRIPTOR.name
        raise InputError(f"The request is not a {name}. Make it from optimizer.proto.") from None


def _count(data: memoryview, descriptor: Any, counts: Counter[str]) -> None:
    for number, content in _fields(data):
        field = descriptor.fields_by_number.get(number)
        kind = field.name if field and field.is_repeated else "other fields"
        counts[kind] += 1
        check_count(kind, counts[kind])
        if content and field and field.message_type in _GROWING:
            _count(content, field.message_type, counts)


def _fields(data: memoryview) -> Iterator[tuple[int, memoryview | None]]:
    """Each field's number, and its bytes if it could be a message."""
    at = 0
    while at < len(data):
        tag, at = _varint(data, at)
        number, wire_type, content = tag >> 3, tag & 7, None
        if wire_type == _SIZED:
            size, at = _varint(data, at)
            content, at = data[at : at + size], at + size
        elif wire_type == _VARINT:
            _, at = _varint(data, at)
        elif wire_type in _FIXED_BYTES:
            at += _FIXED_BYTES[wire_type]
        else:
            raise DecodeError
        yield number, content


def _varint(data: memoryview, at: int) -> tuple[int, int]:
    """Its value, and where the next thing begins."""
    if at < len(data) and data[at] < 0x80:  # Nearly always, and this halves the time to count.
        return data[at], at + 1
    value = 0
    for index, byte in enumerate(data[at : at + 10]):
        value |= (byte & 0x7F) << 7 * index
        if byte < 0x80:
            return value, at + index + 1
    raise DecodeError
