import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import Market, Point, Settings
from ridemarket.market.travel import TravelModel
from tests.support import plain

TRAVEL = TravelModel(1.4)
WORLD = Market([], [], Settings(detour_factor=1.4))
points = st.builds(Point, st.floats(-89, 89), st.floats(-180, 180))


@given(points, st.floats(-1, 1), st.floats(-3, 3))
def test_the_series_used_inside_a_region_equals_the_haversine(start, north, east):
    end = Point(start.lat + north, start.lon + east)
    assert TRAVEL.leg_km(start, end) == pytest.approx(plain.km(WORLD, start, end), abs=1e-10)


@given(points, points)
def test_any_two_places_are_the_haversine_apart(start, end):
    assert TRAVEL.leg_km(start, end) == pytest.approx(plain.km(WORLD, start, end), abs=1e-3)


def test_places_broadcast_against_each_other():
    assert TRAVEL.km([[0, 0], [0, 2]], [0, 1]).tolist() == pytest.approx([155.673, 155.673], 1e-5)


def test_a_driver_crosses_the_date_line_the_short_way():
    assert TRAVEL.along(Point(0, 179), Point(0, -179), 0.25) == pytest.approx((0, 179.5))
