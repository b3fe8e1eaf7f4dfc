"""`market.toml`: the market's settings, and how to read what its tables leave open."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import asdict
from itertools import islice
from os import PathLike, fspath
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from ridemarket.errors import InputError, Problem
from ridemarket.market.folder.settings_entries import (
    DEFAULTS,
    FORMAT_VERSION,
    check_entries,
    misplaced_settings,
)
from ridemarket.market.settings import Settings
from ridemarket.tables.names import name_key
from ridemarket.tables.numbers import DecimalMark
from ridemarket.tables.text import UNDECODED, at_line, quoted, read_lines
from ridemarket.tables.times import DateOrder

FILE_NAME = "market.toml"
MAX_LINES = 10_000

# TOML would refuse a no-break space copied from a web page, and a comment in another code page.
_AS_SPACES = str.maketrans({"\xa0": " ", UNDECODED: " "})


class Conventions(NamedTuple):
    """What `market.toml` states about the spelling in the tables."""

    currency: str | None = None
    timezone: str | None = None
    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None


class SettingsFile(NamedTuple):
    settings: Settings
    conventions: Conventions
    problems: list[Problem]


class NewerFormatError(InputError):
    """Nothing else about such a folder can be judged."""


def settings_text(settings: Settings, provenance: Mapping[str, Any]) -> str:
    # Through the default's type, so that the equal settings 30 and 30.0 give the same bytes.
    entries = {name: type(DEFAULTS[name])(value) for name, value in asdict(settings).items()}
    for name in misplaced_settings(provenance, entries):
        raise InputError(f"The provenance key {name!r} would pass for a setting. Rename it.")
    notes = _as_toml(provenance)
    return tomli_w.dumps({"format_version": FORMAT_VERSION, **entries, "provenance": notes})


def read_settings(path: Path) -> SettingsFile:
    """Raises InputError if the file is not TOML. Otherwise a faulty setting is left out."""
    with path.open("rb") as stream:
        lines = list(islice(read_lines(stream, path.name), MAX_LINES + 1))
    entries = _parse(lines, path.name)

    def located(problem: Problem) -> Problem:
        return problem._replace(place=_place_of(problem.field, lines, path.name))

    version = entries.get("format_version", FORMAT_VERSION)
    if type(version) is int and version > FORMAT_VERSION:
        message = (
            f"format_version ({version}) is newer than {FORMAT_VERSION}, the newest that this "
            "ridemarket reads. Upgrade ridemarket."
        )
        raise NewerFormatError(located(Problem(message, field="format_version")))

    stated, problems = check_entries(entries)
    try:
        settings = Settings(**{name: stated[name] for name in stated if name in DEFAULTS})
    except InputError as error:
        settings = Settings()
        problems += error.problems
        # With the default in a faulty setting's place, the tables can still be checked.
        stated |= {problem.field: DEFAULTS[problem.field] for problem in error.problems}
    conventions = Conventions(*map(stated.get, Conventions._fields))
    return SettingsFile(settings, conventions, [located(problem) for problem in problems])


def _parse(lines: list[str], file_name: str) -> dict[str, Any]:
    if len(lines) > MAX_LINES:
        message = f"The file is over the limit of {MAX_LINES:,} lines. Keep only settings in it."
        raise InputError(Problem(message, file_name))
    try:
        return tomllib.loads("".join(lines).translate(_AS_SPACES))
    except (ValueError, RecursionError) as error:
        reason, _, position = str(error).partition(" (at ")
        line = int(found[1]) if (found := re.match(r"line (\d+)", position)) else len(lines)
        message = (
            f"{quoted(lines[line - 1].strip())} is not valid TOML ({reason}). Give each setting "
            'once, as in currency = "EUR" or speed_kmh = 27.5.'
        )
        raise InputError(Problem(message, at_line(file_name, line))) from error


def _place_of(name: str, lines: list[str], file_name: str) -> str:
    written = {
        name_key(text.partition("=")[0]): line
        for line, text in enumerate(lines, 1)
        if not text.lstrip().startswith("#")
    }
    line = written.get(name_key(name))
    return at_line(file_name, line) if line else file_name


def _as_toml(value: Any) -> Any:
    """TOML has no null and no paths. Keys are sorted, as equal mappings differ in their order."""
    if isinstance(value, Mapping):
        return {key: _as_toml(value[key]) for key in sorted(value) if value[key] is not None}
    return fspath(value) if isinstance(value, PathLike) else value
