"""A library enum that a caller chooses from, to and from its protobuf twin."""

from enum import StrEnum
from typing import Generic, TypeVar, cast

from google.protobuf.descriptor import EnumDescriptor

from ridemarket.errors import InputError, Problem

_Choice = TypeVar("_Choice", bound=StrEnum)
_Number = TypeVar("_Number", bound=int)


class Choices(Generic[_Choice, _Number]):
    """Pairs `Method.BY_VALUE` with `METHOD_BY_VALUE`, and the unspecified value with a default."""

    def __init__(self, twin: EnumDescriptor, *, default: _Choice) -> None:
        self._field = twin.name.lower()
        self._numbers: dict[str, int] = {
            choice: twin.values_by_name[f"{twin.name.upper()}_{choice.name}"].number
            for choice in type(default)
        }
        self._choices = {0: default} | {self._numbers[choice]: choice for choice in type(default)}

    def encode(self, choice: _Choice | str) -> _Number:
        if choice not in self._numbers:
            raise self._unknown(choice)
        return cast(_Number, self._numbers[choice])

    def decode(self, number: _Number) -> _Choice:
        if number not in self._choices:
            raise self._unknown(number)
        return self._choices[number]

    def _unknown(self, given: object) -> InputError:
        message = f"{self._field} ({given!r}) is unknown. Choose from {', '.join(self._numbers)}."
        return InputError(Problem(message, field=self._field))
