import math
from dataclasses import replace

import pytest

from ridemarket import InputError, Limits, Move, Point, Recipe, Settings
from tests.support.builders import driver, market, minute, task

MOVE = Move(Point(0, 0), minute(0))


@pytest.mark.parametrize(
    ("record", "change", "field", "told"),
    [
        (task(), {"task_id": " "}, "task_id", "is empty"),
        (task(), {"task_id": "a\0b"}, "task_id", "control character"),
        (task(), {"task_id": 7}, "task_id", "not text"),
        (task(), {"price": math.nan}, "price", "(nan)"),
        (task(), {"price": -1}, "price", "(-1)"),
        (task(), {"pickup": Point(91, 0)}, "pickup_lat", "swapped"),
        (task(), {"dropoff_by": minute(5)}, "dropoff_by", "before pickup_by"),
        (task(), {"published_at": minute(11)}, "pickup_by", "before published_at"),
        (task(), {"dropoff_by": minute(20) * 1000}, "dropoff_by", "milliseconds"),
        (task(), {"cancelled_at": minute(30)}, "dropoff_by", "cannot be cancelled"),
        (driver(), {"shift_end": minute(0)}, "shift_end", "the same as shift_start"),
        (driver(), {"speed_kmh": 0}, "speed_kmh", "(0)"),
        (driver(), {"max_tasks": 2.5}, "max_tasks", "(2.5) must be a whole number"),
        (MOVE, {"target": Point(math.nan, 0)}, "target_lat", "(nan)"),
        (MOVE, {"depart_at": math.nan}, "depart_at", "(nan in Unix seconds)"),
        (Limits(), {"threads": 1.5}, "threads", "whole number from 1 to 256"),
        (Recipe(), {"seed": -1}, "seed", "from 0 to 9,223,372,036,854,775,807"),
        (Recipe(), {"drivers": 2.5}, "drivers", "whole number"),
        (Recipe(), {"prices": "free"}, "prices", "Use one of recorded, formula"),
        (Settings(), {"timezone": "Mars/Olympus"}, "timezone", "Europe/Lisbon"),
        (Settings(), {"timezone": "localtime"}, "timezone", "('localtime') is unknown"),
        (Settings(), {"timezone": "right/UTC"}, "timezone", "is unknown"),
        (Settings(), {"commission_rate": 20}, "commission_rate", "as 0.2"),
    ],
)
def test_a_bad_field_is_named_with_its_value(record, change, field, told):
    with pytest.raises(InputError) as refusal:
        replace(record, **change)
    (problem,) = refusal.value.problems
    assert problem.field == field
    assert told in problem.message


def test_every_fault_of_a_record_is_reported_at_once():
    with pytest.raises(InputError) as refusal:
        replace(task(), price=-1, ride_km=-1)
    assert [problem.field for problem in refusal.value.problems] == ["price", "ride_km"]


def test_the_order_in_which_a_market_is_given_does_not_matter():
    tasks, drivers = [task("b"), task("a"), task("c", published=-1)], [driver("y"), driver("x")]
    assert market(tasks, drivers) == market(tasks[::-1], drivers[::-1])
    assert [each.task_id for each in market(tasks, drivers).tasks] == ["c", "a", "b"]


def test_a_repeated_id_is_refused():
    with pytest.raises(InputError, match="task_id 'a' is used 2 times"):
        market([task("a"), task("a", price=3)], [])


def test_plain_pairs_become_points():
    assert replace(task(), pickup=(1.5, 2.5)).pickup.lon == 2.5
    assert replace(driver(), destination=[1.5, 2.5]).destination.lat == 1.5
