"""Times, places and optional fields, to and from protobuf."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from google.protobuf.timestamp_pb2 import Timestamp

from ridemarket.errors import InputError, Problem
from ridemarket.market.point import Point
from ridemarket.wire.v1 import market_pb2


def seconds_and_nanos(time: float) -> tuple[int, int]:
    return divmod(round(time * 1e6) * 1000, 1_000_000_000)


def encode_time(time: float) -> Timestamp:
    seconds, nanos = seconds_and_nanos(time)
    return Timestamp(seconds=seconds, nanos=nanos)


def encode_optional_time(time: float | None) -> Timestamp | None:
    return None if time is None else encode_time(time)


def time_in(message: Any, field: str) -> float:
    stamp = getattr(message, field)
    # Asking for presence is slow, and only a zero can be an absent field.
    if not (seconds := stamp.seconds):
        require(message, field)
    return float((seconds * 1_000_000 + stamp.nanos // 1000) / 1_000_000)


def optional_time_in(message: Any, field: str) -> float | None:
    return time_in(message, field) if message.HasField(field) else None


def encode_point(point: Point) -> market_pb2.Point:
    return market_pb2.Point(lat=point.lat, lon=point.lon)


def point_in(message: Any, field: str) -> Point:
    point = getattr(message, field)
    lat, lon = point.lat, point.lon
    if not (lat and lon) and not (point.HasField("lat") and point.HasField("lon")):
        raise InputError(Problem(f"{field} needs both lat and lon. Give them.", field=field))
    return Point(lat, lon)


def optional(message: Any, field: str) -> Any:
    return getattr(message, field) if message.HasField(field) else None


def stated_fields(message: Any) -> dict[str, Any]:
    """Those that are set, so that a record's own defaults hold for the rest."""
    return {field.name: value for field, value in message.ListFields()}


def require(message: Any, field: str) -> Any:
    if not message.HasField(field):
        raise InputError(Problem(f"{field} is missing. Give it a value.", field=field))
    return getattr(message, field)


@contextmanager
def collecting(problems: list[Problem], path: str) -> Iterator[None]:
    """Note the faults of one part of a message under its path, and carry on."""
    try:
        yield
    except InputError as error:
        problems += [
            Problem(problem.message, path, f"{path}.{_field_path(problem.field)}".rstrip("."))
            for problem in error.problems
        ]


def _field_path(column: str) -> str:
    """The column `pickup_lat` of a file is the field `pickup.lat` of a message."""
    return re.sub(r"_(lat|lon)$", r".\1", column)
