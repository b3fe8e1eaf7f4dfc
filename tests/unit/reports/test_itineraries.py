import csv
import json
from datetime import datetime

import pytest

from ridemarket import Move, Settings, evaluate, write_itineraries_csv, write_itineraries_geojson
from ridemarket.tables.formulas import unguarded
from tests.support.builders import at_km, driver, market, minute, task


@pytest.fixture
def plan():
    day = market([task(pickup=3, dropoff=5, finished_at=minute(18))], [driver()])
    return evaluate(day, {"d": [Move(at_km(2), minute(1)), "t"]})


def rows_of(plan, path, *settings):
    write_itineraries_csv(plan, path, *settings)
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_rows_follow_a_driver_from_origin_to_home(plan, tmp_path):
    rows = rows_of(plan, tmp_path / "day.csv")

    def minutes(column):
        times = (row[column] and datetime.fromisoformat(row[column]).timestamp() for row in rows)
        return [round((time - minute(0)) / 60, 4) if time else None for time in times]

    assert [row["kind"] for row in rows] == ["move", "task", "home"]
    assert minutes("depart_at") == [1, 3, 18]
    assert minutes("arrive_at") == [3, 4, 23]
    assert minutes("pickup_at") == [None, 10, None]
    assert minutes("dropoff_at") == [None, 18, None]
    assert [float(row["empty_km"]) for row in rows] == pytest.approx([2, 1, 5])
    assert sum(float(row["margin"]) for row in rows) == pytest.approx(9)
    assert float(rows[-1]["profit_so_far"]) == pytest.approx(plan.profit)


def test_times_are_on_the_markets_clock(plan, tmp_path):
    rows = rows_of(plan, tmp_path / "day.csv", Settings(timezone="Asia/Tokyo"))
    assert rows[1]["pickup_at"] == "2023-11-15T21:10:00+09:00"


def test_no_id_becomes_a_formula_in_a_spreadsheet(tmp_path):
    task_id, driver_id = '=SUM(1,"2")', "@José"
    plan = evaluate(market([task(task_id)], [driver(driver_id)]), {driver_id: [task_id]})
    row, _ = rows_of(plan, tmp_path / "day.csv")
    assert row["task_id"][0] == row["driver_id"][0] == "'"
    assert (unguarded(row["task_id"]), unguarded(row["driver_id"])) == (task_id, driver_id)


def test_geojson_puts_longitude_first_and_draws_a_task_through_its_pickup(plan, tmp_path):
    write_itineraries_geojson(plan, tmp_path / "day.geojson")
    features = json.loads((tmp_path / "day.geojson").read_text())["features"]
    assert [feature["geometry"]["coordinates"] for feature in features] == [
        [[at_km(km).lon, 0] for km in line] for line in ([0, 2], [2, 3, 5], [5, 0])
    ]
    assert features[1]["properties"]["task_id"] == "t"


def test_an_empty_plan_gives_valid_files(tmp_path):
    nothing = evaluate(market([], []), {})
    assert rows_of(nothing, tmp_path / "day.csv") == []
    write_itineraries_geojson(nothing, tmp_path / "day.geojson")
    assert json.loads((tmp_path / "day.geojson").read_text())["features"] == []
