import math
from dataclasses import replace

import pytest

from ridemarket import InputError, Point, Settings
from tests.support.builders import driver, market, minute, task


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
        (Settings(), {"timezone": "Mars/Olympus"}, "timezone", "Europe/Lisbon"),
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
