"""Events, to and from the records of `market-events`. Decoding raises `InputError`."""

import codecs

from google.protobuf import json_format
from google.protobuf.message import DecodeError

from ridemarket.dispatch.events import (
    DriverLocated,
    Event,
    MarketClosed,
    MarketOpened,
    ShiftAnnounced,
    TaskPublished,
)
from ridemarket.dispatch.policies import DEFAULT_POLICY
from ridemarket.errors import InputError
from ridemarket.market.checks import Checks
from ridemarket.wire.fields import (
    encode_point,
    encode_time,
    optional_time_in,
    point_in,
    require,
    time_in,
)
from ridemarket.wire.market import (
    decode_driver,
    decode_settings,
    decode_task,
    encode_driver,
    encode_settings,
    encode_task,
)
from ridemarket.wire.v1 import events_pb2


def parse_record(record: bytes) -> events_pb2.EventBatch:
    """Read an `EventBatch` in protobuf's binary or JSON form."""
    text = record.removeprefix(codecs.BOM_UTF8).lstrip()
    looks_like_json = text.startswith(b"{")
    # The binary form starts with the byte of a newline, and its next ones could be anything.
    if record.startswith(b"\n") or not looks_like_json:
        try:
            return _with_market_id(events_pb2.EventBatch.FromString(record))
        except (DecodeError, InputError) as error:
            if not looks_like_json:
                raise InputError(
                    f"the record is not an EventBatch in binary or JSON form: {error}"
                ) from None
    try:
        return _with_market_id(json_format.Parse(text.decode(), events_pb2.EventBatch()))
    except (json_format.ParseError, UnicodeError) as error:
        raise InputError(f"the record's JSON is not an EventBatch: {str(error)[:500]}") from None


def _with_market_id(batch: events_pb2.EventBatch) -> events_pb2.EventBatch:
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
    )


def decode_opening(message: events_pb2.MarketOpened) -> MarketOpened:
    return MarketOpened(
        settings=decode_settings(message.settings),
        policy=message.policy or DEFAULT_POLICY,
        at=optional_time_in(message, "opened_at") or 0.0,
        fingerprint=message.fingerprint,
    )


def encode_event(event: Event) -> events_pb2.Event:
    match event:
        case DriverLocated():
            located = events_pb2.DriverLocated(
                driver_id=event.driver_id,
                position=encode_point(event.position),
                located_at=encode_time(event.at),
            )
            return events_pb2.Event(driver_located=located)
        case TaskPublished():
            published = events_pb2.TaskPublished(task=encode_task(event.task))
            return events_pb2.Event(task_published=published)
        case ShiftAnnounced():
            announced = events_pb2.ShiftAnnounced(driver=encode_driver(event.driver))
            return events_pb2.Event(shift_announced=announced)
        case MarketOpened():
            return events_pb2.Event(market_opened=encode_opening(event))
        case MarketClosed():
            return events_pb2.Event(market_closed=events_pb2.MarketClosed())


def decode_event(message: events_pb2.Event) -> Event:
    match message.WhichOneof("kind"):
        case "driver_located":
            located = message.driver_located
            position, at = point_in(located, "position"), time_in(located, "located_at")
            return DriverLocated(located.driver_id, position, at)
        case "task_published":
            return TaskPublished(decode_task(require(message.task_published, "task")))
        case "shift_announced":
            return ShiftAnnounced(decode_driver(require(message.shift_announced, "driver")))
        case "market_opened":
            return decode_opening(message.market_opened)
        case "market_closed":
            return MarketClosed()
    raise InputError("the event is empty, or of a kind from a later version. Set one known kind.")
