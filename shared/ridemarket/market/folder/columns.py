"""Matches a file's header to the columns of its layout."""

import re
from collections.abc import Iterator

from ridemarket.errors import InputError, Problem
from ridemarket.market.folder.layout import Column
from ridemarket.tables.header import Header
from ridemarket.tables.names import closest_name, name_key
from ridemarket.tables.text import at_line

# For a column that must be there, any fair guess helps. For an optional one, a guess turns a
# stranger's column into an error: `cancelled_by` must not pass for `cancelled_at`.
_REQUIRED_LIKENESS = 0.6
_OPTIONAL_LIKENESS = 0.83
_MILES = re.compile(r"(?i)(?<=[\W_])(?:miles?|mi)\b")


def match_columns(
    header: Header, columns: tuple[Column, ...], file_name: str
) -> tuple[dict[str, int], list[Problem]]:
    """Where each column is, and what is wrong with the header."""
    keys = [name_key(name) for name in header.names]
    positions = {name: keys.index(name_key(name)) for name, *_ in columns if name_key(name) in keys}
    if not positions:
        required = ",".join(column.name for column in columns if column.required)
        message = f"No line near the top names the columns. Begin the file with {required}."
        raise InputError(Problem(message, file_name))

    place = at_line(file_name, header.line)
    repeated = [name for name in positions if keys.count(name_key(name)) > 1]
    problems = [
        Problem(f"{name} heads several columns. Keep only one.", place, name) for name in repeated
    ]
    known = set(map(name_key, positions))
    strangers = [name for name in header.names if name_key(name) not in known]
    absent = [column for column in columns if column.name not in positions]
    problems += [Problem(text, place, name) for name, text in _explain_absent(absent, strangers)]
    return {name: positions[name] for name in positions if name not in repeated}, problems


def _explain_absent(absent: list[Column], strangers: list[str]) -> Iterator[tuple[str, str]]:
    as_metric = {_MILES.sub("km", stranger): stranger for stranger in strangers}
    names = [column.name for column in absent]
    for name, _, required in absent:
        nearer_to_this = [s for s in as_metric if closest_name(s, names, likeness=0) == name]
        likeness = _REQUIRED_LIKENESS if required else _OPTIONAL_LIKENESS
        if similar := closest_name(name, nearer_to_this, likeness):
            yield name, _explain_misspelt(as_metric[similar], name, required)
        elif required:
            yield name, f"The column {name} is missing. Add it."


def _explain_misspelt(written: str, name: str, required: bool) -> str:
    message = f"{written!r} is not a known column. Did you mean {name}?"
    if "km" in name and "km" not in written.casefold():
        message += " Its values must be metric, so convert any miles."
    return message if required else f"{message} If not, remove it or name it less alike."
