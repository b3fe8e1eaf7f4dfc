"""Compares the names of columns and settings the way that a person would."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


def name_key(name: str) -> str:
    """What `pickup_lat`, `Pickup Lat` and `PICKUPLAT` have in common."""
    return re.sub(r"[\W_]+", "", name.casefold())


def closest_name(name: str, candidates: Iterable[str], likeness: float) -> str | None:
    """The candidate most like `name`, if any is alike enough on a scale from 0 to 1."""
    by_key = {name_key(candidate): candidate for candidate in candidates}
    matches = get_close_matches(name_key(name), by_key, n=1, cutoff=likeness)
    return by_key[matches[0]] if matches else None
