"""Finds the classes that an operator has named. No event can make a process import anything."""

import importlib
import re
import runpy
from collections.abc import Iterator
from typing import Any

from ridemarket.errors import InputError

VARIABLE = "RIDEMARKET_POLICIES"


def classes_in(setting: str) -> Iterator[tuple[str, Any]]:
    for entry in filter(None, map(str.strip, setting.split(","))):
        if not (match := re.fullmatch(r"([^=]+)=(.+):(\w+)", entry)):
            raise InputError(
                f"{VARIABLE} holds {entry!r}. Write name=module:Class or name=file.py:Class, "
                "with commas between."
            )
        name, source, class_name = match.groups()
        if class_name not in (names := _names_in(source)):
            raise InputError(f"{VARIABLE}: {source} has no {class_name}. Check the class's name.")
        yield name, names[class_name]


def _names_in(source: str) -> dict[str, Any]:
    try:
        if source.endswith(".py"):
            return runpy.run_path(source)
        return vars(importlib.import_module(source))
    except Exception as error:
        raise InputError(
            f"{VARIABLE}: {source} cannot be loaded ({type(error).__name__}: {error}). Give an "
            "installed module, or the path of a .py file that runs."
        ) from error
