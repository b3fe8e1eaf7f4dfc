"""Seeded damage to sound input: mostly to one value, so that the reader gets far enough to meet it.

For a longer run: FUZZ_SCALE=50 pytest tests/fuzz --timeout=0
"""

import copy
import os
import random
import re
from contextlib import contextmanager

from ridemarket import InputError

_NUMBERS = [0, -0.0, -1, 0.5, 1e-320, 90, -90, 180, 1000, 1e9, 1e18, 1e308, 2**32 - 1, 10**400]
_TIMES = [
    "0001-01-01T00:00:00Z",
    "1969-12-31T23:59:59Z",
    "1970-01-01T00:00:00Z",
    "2024-03-31 01:30:00",
    "2024-02-30T25:61:00+99:00",
    "2199-12-31T23:59:59.999999999Z",
    "9999-12-31T23:59:59-23:59",
]
_WORDS = ["", " ", "NaN", "-Infinity", "1,5", "1e999", "٣", "\0", "\ud800", "../..", "é" * 300]
_SHAPES = [None, True, [], {}, [[]], {"": None}]
_PUNCTUATION = [*'"\n\r,;\t=[]{}\\#\ufeff', "[" * 2000]
_CELL = re.compile(r'[^,\n="\[\]]+(?=[,\n"\]])')


def draws(count):
    """A generator for each seed, so that any one case can be repeated alone."""
    return (
        (seed, random.Random(seed)) for seed in range(count * int(os.getenv("FUZZ_SCALE", "1")))
    )


@contextmanager
def refusal_allowed(seed, outcomes):
    """Counts in `outcomes` whether the block passed. Any error but `InputError` fails the test."""
    try:
        yield
        outcomes["read"] += 1
    except InputError as error:
        outcomes["refused"] += 1
        assert all(problem.message for problem in error.problems), f"seed {seed}"  # noqa: PT017
    except BaseException as error:  # Polars panics with one that is no Exception.
        error.add_note(f"seed {seed}")
        raise


def damaged_bytes(draw, data):
    at = draw.randrange(len(data) + 1)
    other = draw.randrange(len(data) + 1)
    return draw.choice(
        [
            data[:at],
            data[:at] + draw.randbytes(1) + data[at + 1 :],
            data[:at] + draw.randbytes(8) + data[at + 8 :],
            data[:at] + data[at + draw.randint(1, 20) :],
            data[:at] + data[other : other + 40] + data[at:],
        ]
    )


def damaged_text(draw, text):
    """As bytes: a few cells of a CSV or TOML file replaced, or anything at all."""
    if draw.random() < 0.2:
        return damaged_bytes(draw, text.encode(draw.choice(["utf-8", "utf-16"])))
    for _ in range(draw.choice([1, 1, 3])):
        cells = [*_CELL.finditer(text)]
        start, end = draw.choice(cells).span()
        pool = draw.choice([_NUMBERS, _TIMES, _WORDS, _PUNCTUATION, [cell[0] for cell in cells]])
        text = f"{text[:start]}{draw.choice(pool)}{text[end:]}"
    return text.encode(errors="surrogatepass")


def damaged_json(draw, document):
    """One value dropped or replaced, mostly by an extreme one of its own kind."""
    document = copy.deepcopy(document)
    parent, key = draw.choice([*_places(document)])
    if draw.random() < 0.1:
        del parent[key]
    elif draw.random() < 0.2:
        parent[key] = draw.choice(_NUMBERS + _TIMES + _WORDS + _SHAPES)
    elif isinstance(parent[key], str):
        parent[key] = draw.choice(_TIMES if parent[key].endswith("Z") else _WORDS)
    else:
        parent[key] = draw.choice(_NUMBERS)
    return document


def _places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from _places(value[key])
