from dataclasses import replace

import pytest

from ridemarket import InputError, Market, generate_city, simulate
from ridemarket.dispatch.lookahead.earlier_days import history_of
from ridemarket.playback.script import opening_of
from ridemarket.wire.events import decode_opening, encode_opening
from tests.support.builders import at_km, driver, market, task

DAY = 24 * 60


def commuters(day):
    """A few rides in town, and from 14:00 a rush 30 km out."""
    town = [(f"town{n}", 12 * n, 0) for n in range(10)]
    rush = [(f"rush{n}", 120 + 4 * n, 30) for n in range(12)]
    return [
        task(name, published=at, start=at + 10, end=at + 40, pickup=km, dropoff=km + 1, price=30.0)
        for name, minutes, km in town + rush
        for at in [day * DAY + minutes]
    ]


def test_with_yesterday_to_go_by_drivers_are_there_when_the_rush_begins():
    today = market(commuters(1), [driver(f"d{n}", start=DAY, end=DAY + 400) for n in range(14)])
    cold = simulate(today, "lookahead")
    warm = simulate(today, "lookahead", history=[market(commuters(0), [])])
    assert "rush0" in cold.rejections
    assert "rush0" not in warm.rejections
    assert warm.profit > cold.profit


def test_a_history_holds_each_zones_requests_by_the_hour_of_a_usual_day():
    town, out = history_of([market(commuters(day), []) for day in (0, 1)])
    assert out.place == pytest.approx(at_km(30), abs=1e-6)
    assert (out.notice_s, out.ride_s, out.gain) == (600, 1800, 29.9)
    assert town.hourly_requests[12:14] == (5, 5)
    assert out.hourly_requests[12:14] == (0, 0)


def test_a_history_travels_whole_in_the_opening_event():
    opening = opening_of(generate_city(5, 5), "lookahead", history=[generate_city(3000, 0)])
    assert len(opening.history) > 100
    assert decode_opening(encode_opening(opening)) == opening


@pytest.mark.parametrize(
    ("policy", "earlier", "complaint"),
    [
        ("nearest", market([task()], []), "'nearest' makes no use of a history"),
        ("lookahead", market([], []), "has no tasks"),
        ("lookahead", market([task(pickup=900, dropoff=901)], []), "lies 900 km from"),
        (
            "lookahead",
            Market([task()], [], replace(market([], []).settings, currency="JPY")),
            "is in JPY",
        ),
    ],
)
def test_a_history_that_cannot_help_is_refused(policy, earlier, complaint):
    with pytest.raises(InputError, match=complaint):
        simulate(market([task()], [driver()]), policy, history=[earlier])
