"""The names that `market.toml` may hold, and the type of each. `Settings` judges the values."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any, get_args

from ridemarket.errors import Problem
from ridemarket.market.settings import Settings
from ridemarket.tables.names import closest_name, name_key
from ridemarket.tables.numbers import DecimalMark
from ridemarket.tables.times import DateOrder

FORMAT_VERSION = 1
DEFAULTS = asdict(Settings())
_CHOICES = {"date_order": get_args(DateOrder), "decimal_mark": get_args(DecimalMark)}
_SETTING_NAMES = (*DEFAULTS, *_CHOICES)
_NAME_BY_KEY = {name_key(name): name for name in (*_SETTING_NAMES, "format_version", "provenance")}


def check_entries(entries: dict[str, Any]) -> tuple[dict[str, Any], list[Problem]]:
    """The entries that have a known name and the right type, and what is wrong with the rest."""
    stated: dict[str, Any] = {}
    problems = []
    for key, value in entries.items():
        name = _NAME_BY_KEY.get(name_key(key))
        if name is None:
            problems.append(Problem(_explain_unknown(key), field=key))
        elif name in stated:
            problems.append(Problem(f"{key} repeats {name}. Remove one of them.", field=key))
        elif expected := _unmet_expectation(name, value):
            problems.append(Problem(f"{key} ({value!r}) must be {expected}.", field=key))
        else:
            stated[name] = _as_setting(name, value)
    for name in misplaced_settings(stated.get("provenance", {}), stated):
        message = f"{name} has no effect below [provenance]. Set it above that line instead."
        problems.append(Problem(message, field=name))
    return stated, problems


def misplaced_settings(provenance: Mapping[str, Any], stated: Mapping[str, Any]) -> Iterator[str]:
    """TOML puts a setting that is added at the end of a file into its last table."""
    for name in _SETTING_NAMES:
        if provenance.get(name) not in (None, stated.get(name)):
            yield name


def _explain_unknown(key: str) -> str:
    if meant := closest_name(key, _NAME_BY_KEY.values(), likeness=0.6):
        return f"{key!r} is not a setting. Did you mean {meant}?"
    return (
        f"{key!r} is not a setting. Use one of {', '.join(_SETTING_NAMES)}, "
        "or keep it as a note below [provenance]."
    )


def _unmet_expectation(name: str, value: object) -> str | None:
    if name == "format_version":
        met, expected = type(value) is int and value == FORMAT_VERSION, str(FORMAT_VERSION)
    elif name == "provenance":
        met, expected = isinstance(value, dict), "a table, under the line [provenance]"
    elif name in _CHOICES:
        met, expected = value in _CHOICES[name], " or ".join(f'"{c}"' for c in _CHOICES[name])
    elif isinstance(DEFAULTS[name], str):
        met, expected = isinstance(value, str), f'text in quotes, such as "{DEFAULTS[name]}"'
    else:
        met, expected = type(value) in (int, float), f"a bare number, such as {DEFAULTS[name]}"
    return None if met else expected


def _as_setting(name: str, value: Any) -> Any:
    if name == "currency" and re.fullmatch("[A-Za-z]{3}", value):
        return value.upper()
    # By way of text, a huge integer becomes infinity instead of overflowing.
    return float(str(value)) if isinstance(DEFAULTS.get(name), float) else value
