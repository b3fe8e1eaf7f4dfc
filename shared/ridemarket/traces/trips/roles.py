"""What a trace's columns can hold, and the names that they usually go by."""

from enum import StrEnum, auto
from itertools import product

from ridemarket.tables.names import name_key


class Role(StrEnum):
    TRIP_ID = auto()
    TAXI_ID = auto()
    REQUEST_TIME = auto()
    PICKUP_TIME = auto()
    DROPOFF_TIME = auto()
    SECONDS = auto()
    MINUTES = auto()
    PICKUP_LAT = auto()
    PICKUP_LON = auto()
    DROPOFF_LAT = auto()
    DROPOFF_LON = auto()
    PICKUP_ZONE = auto()
    DROPOFF_ZONE = auto()
    POLYLINE = auto()
    DISTANCE = auto()
    FARE = auto()


TIMES = (Role.REQUEST_TIME, Role.PICKUP_TIME, Role.DROPOFF_TIME)
COORDINATES = (Role.PICKUP_LAT, Role.PICKUP_LON, Role.DROPOFF_LAT, Role.DROPOFF_LON)
ZONES = (Role.PICKUP_ZONE, Role.DROPOFF_ZONE)
NUMBERS = (*COORDINATES, Role.SECONDS, Role.MINUTES, Role.DISTANCE, Role.FARE)


def _joined(*parts: str) -> list[str]:
    """Every name made of one word from each part, where `-` is no word."""
    return [name_key("".join(words)) for words in product(*map(str.split, parts))]


def _either_way(one: str, other: str) -> list[str]:
    return _joined(one, other) + _joined(other, one)


_START, _END = "pickup start origin from pu source orig", "dropoff end destination to do dest drop"
LATITUDE, LONGITUDE = "lat latitude", "lon lng long longitude"
_WHEN = "datetime timestamp time at by date ts"
_RIDE = "- trip ride"

USUAL_NAMES: dict[Role, list[str]] = {
    Role.TRIP_ID: [*_joined("trip ride task order booking request delivery", "id"), "id"],
    Role.TAXI_ID: [*_joined("taxi driver vehicle cab car courier", "id - number"), "medallion"],
    Role.REQUEST_TIME: _joined("request requested published booked ordered", _WHEN),
    Role.PICKUP_TIME: [
        *_joined(f"{_RIDE} tpep lpep", "pickup pickedup start started departure", f"{_WHEN} -"),
        "timestamp",
    ],
    Role.DROPOFF_TIME: _joined(
        f"{_RIDE} tpep lpep", "dropoff droppedoff drop end ended stop arrival finish", f"{_WHEN} -"
    ),
    Role.SECONDS: [*_joined("trip ride duration", "seconds secs sec s"), "triptimeinsecs"],
    Role.MINUTES: _joined("trip ride duration tripduration -", "minutes mins min"),
    Role.PICKUP_LAT: _either_way(f"{_START} pickupcentroid", LATITUDE),
    Role.PICKUP_LON: _either_way(f"{_START} pickupcentroid", LONGITUDE),
    Role.DROPOFF_LAT: _either_way(f"{_END} dropoffcentroid", LATITUDE),
    Role.DROPOFF_LON: _either_way(f"{_END} dropoffcentroid", LONGITUDE),
    Role.PICKUP_ZONE: _joined(_START, "locationid zoneid zone stationid"),
    Role.DROPOFF_ZONE: _joined(_END, "locationid zoneid zone stationid"),
    Role.POLYLINE: ["polyline"],
    Role.DISTANCE: [
        *_joined(_RIDE, "- distance dist", "km kilometers kilometres miles"),
        *_joined(_RIDE, "distance dist", "mi m meters metres -"),
    ],
    # A fare without tips and tolls is preferred to a total.
    Role.FARE: [
        *_joined("fare basepassengerfare price", "- amount amt usd eur gbp"),
        *_joined("total triptotal", "- amount amt fare price"),
        "amount",
    ],
}
"""Each role's names as `name_key` gives them, the likeliest first."""
