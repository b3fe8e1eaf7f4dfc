"""A market's history, to and from protobuf."""

from collections.abc import Sequence

from ridemarket.dispatch.history import MAX_ZONES, UsualDemand
from ridemarket.errors import InputError
from ridemarket.wire.fields import encode_point, point_in
from ridemarket.wire.v1 import events_pb2


def encode_usual_demand(zone: UsualDemand) -> events_pb2.UsualDemand:
    return events_pb2.UsualDemand(
        place=encode_point(zone.place),
        notice_s=zone.notice_s,
        ride_s=zone.ride_s,
        gain=zone.gain,
        hourly_requests=zone.hourly_requests,
        daily_dropoffs=zone.daily_dropoffs,
    )


def decode_history(messages: Sequence[events_pb2.UsualDemand]) -> tuple[UsualDemand, ...]:
    if len(messages) > MAX_ZONES:
        raise InputError(f"history has {len(messages):,} zones. Give at most {MAX_ZONES}.")
    return tuple(
        UsualDemand(
            place=point_in(message, "place"),
            notice_s=message.notice_s,
            ride_s=message.ride_s,
            gain=message.gain,
            hourly_requests=tuple(message.hourly_requests),
            daily_dropoffs=message.daily_dropoffs,
        )
        for message in messages
    )
