import math

import numpy as np
import pytest

from ridemarket.errors import InputError
from ridemarket.market.travel import TravelModel
from ridemarket.traces.city import MIDNIGHT, TRIPS_BY_HOUR, generate_city

PERCENTILES = [10, 50, 90, 99]
CROW = TravelModel(detour_factor=1)


@pytest.fixture(scope="module")
def city():
    return generate_city(4554, 763)


def column(records, field):
    return np.array([getattr(record, field) for record in records])


def minutes(tasks):
    return (column(tasks, "dropoff_by") - column(tasks, "pickup_by")) / 60


def test_a_seed_gives_the_same_city_and_another_seed_another():
    assert generate_city(50, 5, seed=1) == generate_city(50, 5, seed=1)
    assert generate_city(50, 5, seed=1) != generate_city(50, 5, seed=2)


def test_demand_does_not_depend_on_the_fleet():
    assert generate_city(50, 5).tasks == generate_city(50, 9).tasks


@pytest.mark.parametrize(("tasks", "drivers"), [(0, 0), (1, 0), (0, 1), (12, 3)])
def test_a_city_has_the_size_asked_for(tasks, drivers):
    city = generate_city(tasks, drivers)
    assert (len(city.tasks), len(city.drivers)) == (tasks, drivers)


def test_rides_resemble_portos(city):
    km = column(city.tasks, "ride_km")
    straight_km = CROW.km(column(city.tasks, "pickup"), column(city.tasks, "dropoff"))
    assert np.percentile(km, PERCENTILES) == pytest.approx([1.7, 4.1, 12.1, 22.5], rel=0.1)
    assert np.percentile(minutes(city.tasks), PERCENTILES) == pytest.approx(
        [5, 10.5, 20.8, 43], rel=0.1
    )
    assert np.mean(km / minutes(city.tasks) * 60) == pytest.approx(28, rel=0.1)
    assert np.median(km / straight_km) == pytest.approx(1.47, abs=0.03)
    assert (km >= straight_km).all()


def test_demand_has_portos_rush_hours_and_shifts_follow_it(city):
    hours = MIDNIGHT + 3600 * np.arange(25)
    trips, _ = np.histogram(column(city.tasks, "pickup_by"), hours)
    starts, ends = column(city.drivers, "shift_start"), column(city.drivers, "shift_end")
    on_shift = [((starts <= time) & (time < ends)).sum() for time in hours[:-1] + 1800]
    assert np.corrcoef(trips, TRIPS_BY_HOUR)[0, 1] > 0.97
    assert np.corrcoef(trips, on_shift)[0, 1] > 0.85
    assert np.median(ends - starts) / 3600 == pytest.approx(6.9, rel=0.05)


def test_pickups_crowd_in_hot_spots(city):
    _, counts = np.unique(column(city.tasks, "pickup").round(2), axis=0, return_counts=True)
    assert np.sort(counts)[-len(counts) // 10 :].sum() > len(city.tasks) / 2


def test_prices_follow_equation_15_and_riders_accept_them(city):
    prices = column(city.tasks, "price")
    fares = 0.80 * column(city.tasks, "ride_km") + 0.25 * minutes(city.tasks)
    assert prices == pytest.approx(fares, abs=0.00501)
    assert (column(city.tasks, "willingness_to_pay") >= prices).all()


def test_some_drivers_go_home_and_some_hitchhike_and_all_can_get_there(city):
    roads = TravelModel(city.settings.detour_factor)
    km = roads.km(column(city.drivers, "origin"), column(city.drivers, "destination"))
    hours = (column(city.drivers, "shift_end") - column(city.drivers, "shift_start")) / 3600
    assert np.mean(km > 0) == pytest.approx(0.3, abs=0.05)
    assert (km / city.settings.speed_kmh < hours).all()


def test_times_are_whole_seconds_and_ids_sort_in_their_order(city):
    for records, key, start, end in (
        (city.tasks, "task_id", "published_at", "dropoff_by"),
        (city.drivers, "driver_id", "shift_start", "shift_end"),
    ):
        assert list(column(records, key)) == sorted(column(records, key))
        assert (np.diff(column(records, start)) >= 0).all()
        assert not (column(records, start) % 1).any()
        assert not (column(records, end) % 1).any()


def test_tasks_are_published_with_the_notice_asked_for():
    tasks = generate_city(20, 0, notice_minutes=2.5).tasks
    assert {task.pickup_by - task.published_at for task in tasks} == {150}


def test_a_busier_city_is_wider(city):
    spread = column(city.tasks, "pickup").std(axis=0)
    wider = column(generate_city(8 * 4554, 0).tasks, "pickup").std(axis=0)
    assert wider / spread == pytest.approx([2, 2], rel=0.25)


@pytest.mark.parametrize("notice", [-1, math.nan, "10"])
def test_all_bad_arguments_are_named_at_once(notice):
    with pytest.raises(InputError) as caught:
        generate_city(10**9, 2.5, -1, notice_minutes=notice)
    fields = [problem.field for problem in caught.value.problems]
    assert fields == ["tasks", "drivers", "seed", "notice_minutes"]
