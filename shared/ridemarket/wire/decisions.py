"""Decisions, to and from protobuf.

A decision's struct and its message have fields of the same names, so one table converts them all.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from ridemarket.dispatch import decisions
from ridemarket.dispatch.decisions import Cause, Decision, Ending
from ridemarket.errors import InputError
from ridemarket.wire.choices import Choices
from ridemarket.wire.events import decode_opening, encode_opening
from ridemarket.wire.fields import (
    encode_optional_time,
    encode_point,
    encode_time,
    optional,
    optional_time_in,
    point_in,
    time_in,
)
from ridemarket.wire.market import (
    decode_driver,
    decode_reason,
    decode_task,
    encode_driver,
    encode_reason,
    encode_task,
)
from ridemarket.wire.v1 import decisions_pb2

_KINDS: dict[str, type[Decision]] = {
    "market_accepted": decisions.MarketAccepted,
    "shift_accepted": decisions.ShiftAccepted,
    "shift_updated": decisions.ShiftUpdated,
    "task_assigned": decisions.TaskAssigned,
    "task_rejected": decisions.TaskRejected,
    "ride_started": decisions.RideStarted,
    "ride_ended": decisions.RideEnded,
    "move_ordered": decisions.MoveOrdered,
    "driver_moved": decisions.DriverMoved,
    "market_ended": decisions.MarketEnded,
}
_NAMES = {kind: name for name, kind in _KINDS.items()}
_OWN_FIELDS = {kind: kind.__struct_fields__[len(Decision.__struct_fields__) :] for kind in _NAMES}


class _Codec(NamedTuple):
    encode: Callable[[Any], Any]
    read: Callable[[Any, str], Any]
    """Takes the message and the field's name."""


def _part(encode: Callable[[Any], Any], decode: Callable[[Any], Any]) -> _Codec:
    return _Codec(encode, lambda message, field: decode(getattr(message, field)))


_CAUSES: Choices[Cause, int] = Choices(decisions_pb2.Cause.DESCRIPTOR, default=Cause.PUBLISHED)
_ENDINGS: Choices[Ending, int] = Choices(decisions_pb2.Ending.DESCRIPTOR, default=Ending.FINISHED)
_PLAIN = _Codec(lambda value: value, getattr)
_CODECS = {
    "opening": _part(encode_opening, decode_opening),
    "driver": _part(encode_driver, decode_driver),
    "task": _part(encode_task, decode_task),
    "reason": _part(encode_reason, decode_reason),
    "cause": _part(_CAUSES.encode, _CAUSES.decode),
    "ending": _part(_ENDINGS.encode, _ENDINGS.decode),
    "ended_at": _Codec(encode_optional_time, optional_time_in),
    **dict.fromkeys(
        ("candidates", "score", "runner_up_id", "runner_up_score", "runner_up_margin"),
        _Codec(_PLAIN.encode, optional),
    ),
    **dict.fromkeys(("departs_at", "arrives_at"), _Codec(encode_time, time_in)),
    **dict.fromkeys(("departs_from", "start", "end", "target"), _Codec(encode_point, point_in)),
}


def kind_of(decision: Decision) -> str:
    """Its field in the message `Decision`."""
    return _NAMES[type(decision)]


def encode_decision(decision: Decision) -> decisions_pb2.Decision:
    body = {
        field: _CODECS.get(field, _PLAIN).encode(getattr(decision, field))
        for field in _OWN_FIELDS[type(decision)]
    }
    kind: dict[str, Any] = {kind_of(decision): body}
    return decisions_pb2.Decision(
        sequence=decision.sequence, decided_at=encode_time(decision.at), **kind
    )


def decode_decision(message: decisions_pb2.Decision) -> Decision:
    name = message.WhichOneof("kind")
    if name is None:
        raise InputError(
            f"decision {message.sequence} is from a later version. Upgrade ridemarket."
        )
    kind, body = _KINDS[name], getattr(message, name)
    fields = [_CODECS.get(field, _PLAIN).read(body, field) for field in _OWN_FIELDS[kind]]
    return kind(message.sequence, time_in(message, "decided_at"), *fields)
