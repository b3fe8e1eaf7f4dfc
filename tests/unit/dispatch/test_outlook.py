"""The compiled chances and worths, against the same in plain Python."""

import math

import numpy as np
import pytest

from ridemarket import generate_city
from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.lookahead import outlook, worth
from ridemarket.market.travel import point_of
from tests.support.live import played


@pytest.fixture(scope="module")
def noon():
    city = generate_city(400, 60)
    events, decisions = played(city, 0, policy="lookahead")
    engine = Engine(MarketState(decisions[0].opening))
    for event in events[: len(events) // 2]:
        engine.handle(event)
    return engine._fleet.travel, engine._planner._view.scene()


def plain_cover(travel, scene, site, lag_s=0.0):
    seen = scene.outlook[0]
    covers = []
    for zone, notice_s in enumerate(seen["notice_s"][: seen["zones"]]):
        km = travel.leg_km(point_of(tuple(site)), point_of(tuple(seen["sites"][:, zone])))
        spare = (notice_s - lag_s - km * scene.pace) / notice_s
        covers.append(np.interp(spare, [-outlook._FADE, outlook._FADE], [0, 1]))
    return np.array(covers)


def plain_lost(travel, scene, without=None):
    return math.prod(
        1 - post["chance"] * plain_cover(travel, scene, post["site"], post["lag_s"])
        for column, post in enumerate(scene.posts[: len(scene.days)])
        if post["chance"] and column != without
    )


def test_a_request_is_lost_if_all_who_cover_it_have_gone(noon):
    travel, scene = noon
    seen = scene.outlook[0]
    assert np.count_nonzero(scene.posts["chance"]) > 5
    assert seen["lost"][: seen["zones"]] == pytest.approx(plain_lost(travel, scene), rel=1e-3)


def test_a_place_earns_what_would_be_lost_without_the_driver(noon):
    travel, scene = noon
    seen, column = scene.outlook[0], int(scene.posts["chance"].argmax())
    site, zones = tuple(scene.posts[column]["site"]), slice(seen["zones"])
    saved = seen["total_rate"] * seen["share"][zones] * plain_cover(travel, scene, site)
    saved *= plain_lost(travel, scene, without=column)
    busy = saved.sum() * worth._BUSY_RIDES * seen["mean_ride_s"]
    outlook.leave_out(scene, column)
    assert worth.prospect_at(scene, site, scene.pace).earning_rate == pytest.approx(
        saved @ seen["gain"][zones] / (1 + busy), rel=1e-3
    )
