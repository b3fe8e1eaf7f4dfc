"""Decides which column plays which role."""

from collections.abc import Mapping
from dataclasses import dataclass

from ridemarket.errors import InputError, Problem
from ridemarket.tables.header import Header
from ridemarket.tables.names import closest_name, name_key
from ridemarket.tables.text import at_line, quoted
from ridemarket.traces.trips.layouts import Layout, recognise
from ridemarket.traces.trips.options import DistanceUnit, TraceOptions
from ridemarket.traces.trips.roles import COORDINATES, USUAL_NAMES, ZONES, Role

_UNIT_BY_ENDING: dict[DistanceUnit, tuple[str, ...]] = {
    "km": ("km", "kilometers", "kilometres"),
    "miles": ("miles", "distancemi", "distmi"),
    "m": ("meters", "metres", "distancem", "distm"),
}


@dataclass(frozen=True)
class Columns:
    layout: Layout
    positions: dict[Role, int]
    names: dict[Role, str]
    """As the user wrote them, for messages."""
    distance_unit: DistanceUnit

    def __contains__(self, role: Role) -> bool:
        return role in self.positions


def find_columns(header: Header, file_name: str, options: TraceOptions) -> Columns:
    keys = [name_key(name) for name in header.names]
    layout = recognise(keys)
    stated = _stated_positions(header, keys, options.columns)
    guessed = {
        role: keys.index(key)
        for role, usual in USUAL_NAMES.items()
        for key in [key for key in usual if key in keys][:1]
        if keys.index(key) not in stated.values()
    }
    positions = {role: n for role, n in (guessed | stated).items() if n is not None}
    place_roles = _place_roles(positions, stated)
    positions = {
        role: n
        for role, n in positions.items()
        if role in place_roles or role not in (Role.POLYLINE, *COORDINATES, *ZONES)
    }
    names = {role: header.names[n] for role, n in positions.items()}
    unit = options.distance_unit or _unit_in(names.get(Role.DISTANCE, "km")) or layout.distance_unit

    messages = [
        f"Two columns are called {quoted(names[role])}. Rename one."
        for role, n in positions.items()
        if keys[n] and keys.count(keys[n]) > 1
    ]
    if missing := _missing(positions, place_roles):
        messages.append(
            f"No column is known to hold {', '.join(missing)}. The header has "
            f"{', '.join(map(quoted, header.names[:40]))}. Name each one, as in "
            f"--column {missing[0]}=NAME."
        )
    elif place_roles == ZONES and options.zones is None:
        messages.append(
            f"{quoted(names[Role.PICKUP_ZONE])} holds zone ids, not places. Give --zones a CSV "
            "file with each zone's id, latitude and longitude."
        )
    if unit is None:
        messages.append(
            f"{quoted(names[Role.DISTANCE])} may be in km or miles. Say which, with "
            "--distance-unit km, miles or m."
        )
    if messages or unit is None:
        place = at_line(file_name, header.line) if header.line else file_name
        raise InputError(*(Problem(message, place) for message in messages))
    return Columns(layout, positions, names, unit)


def _stated_positions(
    header: Header, keys: list[str], columns: Mapping[str, str]
) -> dict[Role, int | None]:
    positions: dict[Role, int | None] = {}
    for given, name in columns.items():
        roles = [r for r in Role if name_key(given) in (name_key(r), *USUAL_NAMES[r])]
        if not roles:
            raise InputError(f"--column {quoted(given)} is no role. Use one of {', '.join(Role)}.")
        if name and name_key(name) not in keys:
            closest = closest_name(name, header.names, 0.5)
            advice = f"Did you mean {quoted(closest)}?" if closest else "Check the header."
            raise InputError(f"--column {given}: the trace has no column {quoted(name)}. {advice}")
        positions[roles[0]] = keys.index(name_key(name)) if name else None
    return positions


def _place_roles(
    positions: Mapping[Role, int], stated: Mapping[Role, int | None]
) -> tuple[Role, ...]:
    """Of the three ways to give places: the one the user chose, or else the most complete."""
    ways: list[tuple[Role, ...]] = [COORDINATES, (Role.POLYLINE,), ZONES]
    return max(
        ways,
        key=lambda way: (
            any(stated.get(role) is not None for role in way),
            sum(role in positions for role in way) / len(way),
        ),
    )


def _missing(positions: Mapping[Role, int], place_roles: tuple[Role, ...]) -> list[str]:
    missing = [str(role) for role in (Role.PICKUP_TIME, *place_roles) if role not in positions]
    if positions.keys().isdisjoint((Role.DROPOFF_TIME, Role.SECONDS, Role.MINUTES, Role.POLYLINE)):
        missing.append("dropoff_time")
    return missing


def _unit_in(name: str) -> DistanceUnit | None:
    key = name_key(name)
    return next((unit for unit, ends in _UNIT_BY_ENDING.items() if key.endswith(ends)), None)
