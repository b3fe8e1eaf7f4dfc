"""The rules that the fields of tasks, drivers and settings share."""

import re
from collections.abc import Iterable
from enum import StrEnum
from numbers import Integral
from typing import TypeVar, get_args, get_type_hints

from ridemarket.errors import InputError, Problem
from ridemarket.market.point import Point
from ridemarket.market.time import EARLIEST_TIME, LATEST_TIME, iso_time

MAX_ID_LENGTH = 200
MAX_AMOUNT = 1e9
MAX_RIDE_KM = 40_000.0
MIN_SPEED_KMH = 0.1
MAX_SPEED_KMH = 1_000.0

# Postgres refuses NUL, protobuf refuses lone surrogates, and a terminal obeys the rest.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")

_Choice = TypeVar("_Choice", bound=StrEnum)


def choice_of(kind: type[_Choice], name: str) -> _Choice:
    if name not in list(kind):
        raise _unknown(kind.__name__.lower(), name, kind)
    return kind(name)


def check_choices(record: object) -> None:
    """Each field typed as a Literal holds one of its values."""
    for field, hint in get_type_hints(type(record)).items():
        value = getattr(record, field)
        choices = [c for part in (hint, *get_args(hint)) for c in get_args(part) if type(c) is str]
        if choices and value is not None and value not in choices:
            raise _unknown(field, value, choices)


def _unknown(field: str, value: object, choices: Iterable[str]) -> InputError:
    message = f"{field} ({value!r}) is unknown. Use one of {', '.join(choices)}."
    return InputError(Problem(message, field=field))


class Checks:
    """Collects the faults of one record, so that its author sees them all at once.

    Every comparison is written so that NaN fails it.
    """

    __slots__ = ("_problems",)

    def __init__(self) -> None:
        self._problems: list[Problem] = []

    def fail(self, field: str, message: str) -> None:
        self._problems.append(Problem(message, field=field))

    def identifier(self, field: str, text: str) -> None:
        if not isinstance(text, str):
            self.fail(field, f"{field} ({text!r}) is not text. Pass it as a string.")
        elif not text.strip():
            self.fail(field, f"{field} is empty. Give it a name of its own.")
        elif len(text) > MAX_ID_LENGTH:
            self.fail(
                field,
                f"{field} ({text[:20]!r}...) has {len(text):,} characters. "
                f"Use at most {MAX_ID_LENGTH}.",
            )
        elif _UNPRINTABLE.search(text):
            self.fail(field, f"{field} ({text!r}) holds a control character. Remove it.")

    def within(
        self, field: str, value: float | None, low: float, high: float, hint: str = ""
    ) -> None:
        """An optional number lies in a closed range."""
        if value is not None and not low <= value <= high:
            message = f"{field} ({value:.12g}) must be between {low:,.12g} and {high:,.12g}."
            self.fail(field, f"{message} {hint}".rstrip())

    def whole(self, field: str, value: object, low: int, high: int, hint: str = "") -> None:
        """An integer lies in a closed range."""
        if not (isinstance(value, Integral) and low <= int(value) <= high):
            message = f"{field} ({value!r}) must be a whole number from {low:,} to {high:,}."
            self.fail(field, f"{message} {hint}".rstrip())

    def point(self, name: str, point: Point) -> None:
        lat, lon = point
        if not -90 <= lat <= 90:
            hint = "Give degrees, and check that latitude and longitude are not swapped."
            self.within(f"{name}_lat", lat, -90, 90, hint)
        if not -180 <= lon <= 180:
            self.within(f"{name}_lon", lon, -180, 180, "Give degrees east of Greenwich.")

    def times(self, **times: float | None) -> bool:
        """Whether all are usable, so that the caller may go on to compare them."""
        usable = True
        for field, time in times.items():
            if time is not None and not EARLIEST_TIME <= time <= LATEST_TIME:
                usable = False
                self.fail(
                    field,
                    f"{field} ({time:.15g} in Unix seconds) is not between the years 1970 "
                    "and 2100. Check the date, and that it is not in milliseconds.",
                )
        return usable

    def too_early(
        self, field: str, time: float, other_field: str, other_time: float, hint: str
    ) -> None:
        relation = "the same as" if time == other_time else "before"
        self.fail(
            field,
            f"{field} ({iso_time(time)}) is {relation} {other_field} ({iso_time(other_time)}). "
            f"{hint}",
        )

    def finish(self) -> None:
        if self._problems:
            raise InputError(*self._problems)
