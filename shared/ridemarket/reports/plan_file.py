"""A plan as JSON: `{"routes": {driver id: [task id or move, ...]}}`."""

import json
import os
import reprlib
from collections import Counter
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import msgspec

from ridemarket.errors import InputError, Problem
from ridemarket.market.plan import Move, Routes, Stop
from ridemarket.market.point import Point
from ridemarket.market.time import iso_time

MAX_PLAN_BYTES = 1 << 30

_PLAN_FORM = 'Write {"routes": {"d1": ["t4", "t9"]}}, as `ridemarket solve --json` does.'
_STOP_FORM = (
    "Give a task's id in quotes, or a move such as "
    '{"lat": 41.15, "lon": -8.61, "depart_at": "2013-07-01T08:10:00Z"}.'
)


class _MoveEntry(msgspec.Struct):
    lat: float
    lon: float
    depart_at: Annotated[datetime, msgspec.Meta(tz=True)]


def routes_json(routes: Routes) -> dict[str, list[Any]]:
    return {driver_id: [*map(_stop_json, stops)] for driver_id, stops in routes.items()}


def _stop_json(stop: Stop) -> Any:
    if isinstance(stop, Move):
        return stop.target._asdict() | {"depart_at": iso_time(stop.depart_at)}
    return stop


def read_plan(path: str | os.PathLike[str]) -> Routes:
    """Keys other than `routes` are ignored. Raises one `InputError` with every fault."""
    problems: list[Problem] = []
    routes: dict[str, list[Stop]] = {}
    for driver_id, entries in _read_routes(Path(path)).items():
        place = f"{path}, route of {driver_id!r}"
        if not isinstance(entries, list):
            message = f"{reprlib.repr(entries)} is not a list. {_PLAN_FORM}"
            problems.append(Problem(message, place))
            continue
        stops = routes[driver_id] = []
        for number, entry in enumerate(entries, start=1):
            try:
                stops.append(entry if isinstance(entry, str) else _move(entry))
            except InputError as error:
                problems += [p._replace(place=f"{place}, stop {number}") for p in error.problems]
    if problems:
        raise InputError(*problems)
    return routes


def _read_routes(path: Path) -> dict[str, Any]:
    try:
        # From bytes, `json` also reads the UTF-16 that a redirection in PowerShell writes.
        document = json.loads(_content_of(path), object_pairs_hook=_without_repeats)
    except OSError as error:
        message = f"The file cannot be read ({error.strerror}). Name a plan in JSON."
    except InputError as error:
        message = str(error)
    except (ValueError, RecursionError) as error:
        message = f"This is not JSON ({error}). {_PLAN_FORM}"
    else:
        if isinstance(document, dict) and isinstance(routes := document.get("routes"), dict):
            return routes
        message = f"There are no routes by driver id in it. {_PLAN_FORM}"
    raise InputError(Problem(message, str(path)))


def _content_of(path: Path) -> bytearray:
    content = bytearray()
    with path.open("rb") as file:
        stated_size = os.fstat(file.fileno()).st_size
        # A pipe states no size, so the bytes are counted too.
        while max(stated_size, len(content)) <= MAX_PLAN_BYTES:
            if not (piece := file.read(1 << 20)):
                return content
            content += piece
    raise InputError(
        f"The file is over the limit of {MAX_PLAN_BYTES >> 30} GiB. "
        'Check that it is a plan, and keep only its "routes".'
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """`json` would silently keep the last of a driver's two routes."""
    if len(unique := dict(pairs)) < len(pairs):
        ((key, count),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"The key {key!r} is used {count} times in one object. Keep one.")
    return unique


def _move(entry: object) -> Move:
    try:
        given = msgspec.convert(entry, _MoveEntry)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise InputError(f"{reprlib.repr(entry)} is not a stop ({error}). {_STOP_FORM}") from None
    return Move(Point(given.lat, given.lon), given.depart_at.timestamp())
