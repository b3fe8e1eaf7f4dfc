"""Decisions, to and from protobuf."""

from typing import Any

from ridemarket.dispatch.decisions import (
    Decision,
    MarketAccepted,
    MarketEnded,
    ShiftAccepted,
    TaskAssigned,
    TaskRejected,
)
from ridemarket.errors import InputError
from ridemarket.wire.events import decode_opening, encode_opening
from ridemarket.wire.fields import encode_point, encode_time, optional, point_in, time_in
from ridemarket.wire.market import (
    decode_driver,
    decode_reason,
    decode_task,
    encode_driver,
    encode_reason,
    encode_task,
)
from ridemarket.wire.v1 import decisions_pb2


def encode_decision(decision: Decision) -> decisions_pb2.Decision:
    field, body = _body_of(decision)
    return decisions_pb2.Decision(
        sequence=decision.sequence, decided_at=encode_time(decision.at), **{field: body}
    )


def _body_of(decision: Decision) -> tuple[str, Any]:
    match decision:
        case TaskAssigned():
            return "task_assigned", decisions_pb2.TaskAssigned(
                task=encode_task(decision.task),
                driver_id=decision.driver_id,
                departs_from=encode_point(decision.departs_from),
                departs_at=encode_time(decision.departs_at),
                arrives_at=encode_time(decision.arrives_at),
                approach_km=decision.approach_km,
                margin=decision.margin,
                runner_up_margin=decision.runner_up_margin,
            )
        case TaskRejected():
            return "task_rejected", decisions_pb2.TaskRejected(
                task=encode_task(decision.task), reason=encode_reason(decision.reason)
            )
        case ShiftAccepted():
            return "shift_accepted", decisions_pb2.ShiftAccepted(
                driver=encode_driver(decision.driver)
            )
        case MarketAccepted():
            return "market_accepted", decisions_pb2.MarketAccepted(
                opening=encode_opening(decision.opening)
            )
        case MarketEnded():
            return "market_ended", decisions_pb2.MarketEnded()
    raise TypeError(f"{type(decision).__name__} has no wire form")


def decode_decision(message: decisions_pb2.Decision) -> Decision:
    sequence, at = message.sequence, time_in(message, "decided_at")
    match message.WhichOneof("kind"):
        case "task_assigned":
            assigned = message.task_assigned
            return TaskAssigned(
                sequence,
                at,
                task=decode_task(assigned.task),
                driver_id=assigned.driver_id,
                departs_from=point_in(assigned, "departs_from"),
                departs_at=time_in(assigned, "departs_at"),
                arrives_at=time_in(assigned, "arrives_at"),
                approach_km=assigned.approach_km,
                margin=assigned.margin,
                runner_up_margin=optional(assigned, "runner_up_margin"),
            )
        case "task_rejected":
            rejected = message.task_rejected
            task, reason = decode_task(rejected.task), decode_reason(rejected.reason)
            return TaskRejected(sequence, at, task, reason)
        case "shift_accepted":
            return ShiftAccepted(sequence, at, decode_driver(message.shift_accepted.driver))
        case "market_accepted":
            return MarketAccepted(sequence, at, decode_opening(message.market_accepted.opening))
        case "market_ended":
            return MarketEnded(sequence, at)
    raise InputError(f"decision {sequence} is of a kind from a later version. Upgrade ridemarket.")
