"""Events, to and from the records of `market-events`. Decoding raises `InputError`."""

import codecs
from dataclasses import asdict
from typing import Any

from google.protobuf import json_format
from google.protobuf.message import DecodeError

from ridemarket.dispatch import events
from ridemarket.dispatch.events import Event, MarketOpened
from ridemarket.dispatch.policies import DEFAULT_POLICY
from ridemarket.errors import InputError
from ridemarket.market.checks import Checks
from ridemarket.market.point import Point
from ridemarket.market.pricing import Tariff
from ridemarket.market.time import EARLIEST_TIME, LATEST_TIME
from ridemarket.wire.fields import (
    encode_time,
    optional,
    optional_time_in,
    point_in,
    require,
    seconds_and_nanos,
    stated_fields,
    time_in,
)
from ridemarket.wire.history import decode_history, encode_usual_demand
from ridemarket.wire.json_form import parse_json
from ridemarket.wire.market import (
    OBJECTIVES,
    decode_driver,
    decode_settings,
    decode_task,
    encode_driver,
    encode_settings,
    encode_task,
)
from ridemarket.wire.v1 import events_pb2

# The events that name a task and a time, by their field in `Event`, and the name of that time.
_RIDE_EVENTS: dict[str, tuple[type[events.RideEvent], str]] = {
    "rider_picked_up": (events.RiderPickedUp, "picked_up_at"),
    "ride_finished": (events.RideFinished, "finished_at"),
    "task_cancelled": (events.TaskCancelled, "cancelled_at"),
    "rider_missed": (events.RiderMissed, "missed_at"),
}
_RIDE_FIELDS = {kind: (field, time_field) for field, (kind, time_field) in _RIDE_EVENTS.items()}


def parse_record(record: bytes) -> events_pb2.EventBatch:
    """Read an `EventBatch` in protobuf's binary or JSON form."""
    text = record.removeprefix(codecs.BOM_UTF8).lstrip()
    looks_like_json = text.startswith(b"{")
    # The binary form starts with the byte of a newline, and its next ones could be anything.
    if record.startswith(b"\n") or not looks_like_json:
        try:
            return _with_ids_checked(events_pb2.EventBatch.FromString(record))
        except (DecodeError, InputError) as error:
            if not looks_like_json:
                raise InputError(
                    f"the record is not an EventBatch in binary or JSON form: {error}"
                ) from None
    try:
        return _with_ids_checked(parse_json(text.decode(), events_pb2.EventBatch()))
    except (json_format.ParseError, UnicodeError) as error:
        raise InputError(f"the record's JSON is not an EventBatch: {str(error)[:500]}") from None


def _with_ids_checked(batch: events_pb2.EventBatch) -> events_pb2.EventBatch:
    checks = Checks()
    checks.identifier("market_id", batch.market_id)
    if batch.receipt_token:
        checks.identifier("receipt_token", batch.receipt_token)
    checks.finish()
    return batch


def encode_opening(opening: MarketOpened) -> events_pb2.MarketOpened:
    return events_pb2.MarketOpened(
        settings=encode_settings(opening.settings),
        policy=opening.policy,
        opened_at=encode_time(opening.at),
        fingerprint=opening.fingerprint,
        objective=OBJECTIVES.encode(opening.objective),
        tariff=events_pb2.Tariff(**asdict(opening.tariff)),
        silence_limit_s=opening.silence_limit_s,
        history=map(encode_usual_demand, opening.history),
        may_turn_down=opening.may_turn_down,
    )


def decode_opening(message: events_pb2.MarketOpened) -> MarketOpened:
    silence_limit_s = optional(message, "silence_limit_s")
    return MarketOpened(
        settings=decode_settings(message.settings),
        policy=message.policy or DEFAULT_POLICY,
        at=optional_time_in(message, "opened_at") or 0.0,
        objective=OBJECTIVES.decode(message.objective),
        tariff=Tariff(**stated_fields(message.tariff)),
        silence_limit_s=events.DEFAULT_SILENCE_LIMIT_S
        if silence_limit_s is None
        else silence_limit_s,
        fingerprint=message.fingerprint,
        history=decode_history(message.history),
        may_turn_down=message.may_turn_down,
    )


def encode_event(event: Event) -> events_pb2.Event:
    if type(event) is events.DriverLocated:
        # Nine events in ten are these, so they are filled in place, with no parts to copy.
        message = events_pb2.Event()
        located = message.driver_located
        position, stamp = located.position, located.located_at
        located.driver_id = event.driver_id
        position.lat, position.lon = event.position
        stamp.seconds, stamp.nanos = seconds_and_nanos(event.at)
        return message
    field, body = _body_of(event)
    return events_pb2.Event(**{field: body})


def _body_of(event: Event) -> tuple[str, Any]:
    match event:
        case events.TaskPublished():
            task = encode_task(event.task)
            if event.needs_quote:
                task.ClearField("price")
            return "task_published", {"task": task}
        case events.DriverDeclined():
            which = {"task_id": event.task_id, "driver_id": event.driver_id}
            return "driver_declined", {**which, "declined_at": encode_time(event.at)}
        case events.RideEvent():
            field, time_field = _RIDE_FIELDS[type(event)]
            return field, {"task_id": event.task_id, time_field: encode_time(event.at)}
        case events.ShiftAnnounced():
            return "shift_announced", {"driver": encode_driver(event.driver)}
        case events.ShiftChanged():
            changed_at = encode_time(event.at)
            return "shift_changed", {
                "driver": encode_driver(event.driver),
                "changed_at": changed_at,
            }
        case events.ShiftEnded():
            return "shift_ended", {"driver_id": event.driver_id, "ended_at": encode_time(event.at)}
        case MarketOpened():
            return "market_opened", encode_opening(event)
    return "market_closed", {}


def decode_event(message: events_pb2.Event) -> Event:
    kind = message.WhichOneof("kind")
    if kind is None:
        raise InputError("the event is empty, or of a kind from a later version. Set a known kind.")
    body = getattr(message, kind)
    match kind:
        case "driver_located":
            return events.DriverLocated(body.driver_id, _position(body), _time(body, "located_at"))
        case "task_published":
            return _publication(require(body, "task"))
        case "driver_declined":
            return events.DriverDeclined(body.task_id, _time(body, "declined_at"), body.driver_id)
        case "shift_announced":
            return events.ShiftAnnounced(decode_driver(require(body, "driver")))
        case "shift_changed":
            driver = decode_driver(require(body, "driver"))
            return events.ShiftChanged(driver, _time(body, "changed_at"))
        case "shift_ended":
            return events.ShiftEnded(body.driver_id, _time(body, "ended_at"))
        case "market_opened":
            return decode_opening(body)
        case "market_closed":
            return events.MarketClosed()
    ride_event, time_field = _RIDE_EVENTS[kind]
    return ride_event(body.task_id, _time(body, time_field))


def _publication(message: Any) -> events.TaskPublished:
    task = decode_task(message, may_lack_price=True)
    if task.finished_at is not None or task.cancelled_at is not None:
        raise InputError(
            f"task {task.task_id!r} is published with its finished_at or cancelled_at. "
            "Send ride_finished or task_cancelled when it happens."
        )
    return events.TaskPublished(task, needs_quote=not message.HasField("price"))


def _time(message: Any, field: str) -> float:
    time = time_in(message, field)
    if not EARLIEST_TIME <= time <= LATEST_TIME:
        checks = Checks()
        checks.times(**{field: time})
        checks.finish()
    return time


def _position(message: Any) -> Point:
    position = point_in(message, "position")
    if not (-90 <= position.lat <= 90 and -180 <= position.lon <= 180):
        checks = Checks()
        checks.point("position", position)
        checks.finish()
    return position
