"""Protobuf's JSON form, read more strictly than its own parser does."""

import json
from contextlib import suppress
from typing import Any, TypeVar

from google.protobuf import json_format
from google.protobuf.message import Message

_Message = TypeVar("_Message", bound=Message)


def parse_json(text: str, message: _Message) -> _Message:
    """Raises `ParseError`, also for `"price": true`, which protobuf would read as 1."""
    # Few texts have either word, and the rest are spared a second reading.
    if "true" in text or "false" in text:
        with suppress(ValueError, RecursionError):  # The parser below explains these.
            _check_flags(json.loads(text), message.DESCRIPTOR, message.DESCRIPTOR.name)
    return json_format.Parse(text, message)


def _check_flags(document: object, kind: Any, path: str) -> None:
    """`kind` is the descriptor of the message that `document` stands for."""
    if not isinstance(document, dict):
        return
    for key, given in document.items():
        field = next((f for f in kind.fields if key in (f.name, f.json_name)), None)
        if field is None or field.type == field.TYPE_BOOL:
            continue
        is_list = isinstance(given, list)
        for index, value in enumerate(given if is_list else [given]):
            place = f"{path}.{key}[{index}]" if is_list else f"{path}.{key}"
            if isinstance(value, bool):
                raise json_format.ParseError(
                    f"{place} ({json.dumps(value)}) is not a flag. Give a value of its own type."
                )
            if field.message_type is not None:
                _check_flags(value, field.message_type, place)
