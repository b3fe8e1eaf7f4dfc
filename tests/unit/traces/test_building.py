import tomllib
from dataclasses import replace

import pytest

from ridemarket import InputError, Tariff, import_trace, read_market, simulate
from tests.support import plain, reference
from tests.support.cli import ridemarket_json
from tests.support.traces import imported, market_of, trip, trips

TRACES = reference.SHARED / "traces"


def test_speed_and_detour_come_from_the_trips(tmp_path):
    settings = market_of(tmp_path, trips()).settings
    assert (settings.speed_kmh, settings.detour_factor) == (30, round(5 / (0.03 * 111.195), 2))


def test_a_taxis_shift_spans_its_trips_and_ends_at_a_long_break(tmp_path):
    market = market_of(tmp_path, [trip(n, taxi_id="a") for n in (0, 5, 60)])
    start = market.tasks[0].pickup_by
    minutes = [((d.shift_start - start) / 60, (d.shift_end - start) / 60) for d in market.drivers]
    assert minutes == [(-20, 65), (400, 450)]
    assert all(driver.origin == driver.destination for driver in market.drivers)


def test_hitchhikers_are_bound_elsewhere_and_can_get_there(tmp_path):
    recipe = {"driver_model": "hitchhiking", "max_tasks": 1, "drivers": 12}
    market = market_of(tmp_path, trips(), recipe)
    assert len(market.drivers) == 12
    for driver in market.drivers:
        assert (driver.origin != driver.destination, driver.max_tasks) == (True, 1)
        direct_km = plain.km(market, driver.origin, driver.destination)
        assert (
            direct_km * plain.seconds_per_km(market, driver)
            <= driver.shift_end - driver.shift_start
        )


def test_a_smaller_sample_is_part_of_a_larger_one(tmp_path):
    small = market_of(tmp_path, trips(), {"tasks": 5, "drivers": 3})
    large = market_of(tmp_path, trips(), {"tasks": 12, "drivers": 9})
    assert (len(small.tasks), len(small.drivers)) == (5, 3)
    assert {*small.tasks} < {*large.tasks}
    nameless = [{replace(d, driver_id="d") for d in market.drivers} for market in (small, large)]
    assert nameless[0] < nameless[1]


def test_surge_rises_with_unmet_requests_in_the_area_up_to_its_cap(tmp_path):
    rush = [
        trip(
            0,
            trip_id=n,
            taxi_id=n,
            pickup_time=f"2024-05-14 08:00:{n:02}",
            dropoff_time=f"2024-05-14 08:10:{n:02}",
        )
        for n in range(6)
    ]
    market = market_of(tmp_path, rush, {"prices": "formula", "tariff": Tariff(surge_cap=1.8)})
    base = 0.8 * 5 + 0.25 * 10
    surges = [task.price / base for task in market.tasks]
    assert surges == pytest.approx([1, 1.25, 1.5, 1.75, 1.8, 1.8], abs=1e-3)
    assert all(task.willingness_to_pay >= task.price for task in market.tasks)


def test_a_recorded_request_time_is_the_notice_unless_one_is_given(tmp_path):
    rows = [trip(0, requested_at="2024-05-14 07:57:00")]
    for recipe, notice_s in (({}, 180), ({"notice_minutes": 20}, 1200)):
        (task,) = market_of(tmp_path, rows, recipe).tasks
        assert task.pickup_by - task.published_at == notice_s


def test_a_time_range_is_in_local_time_and_leaves_its_end_out(tmp_path):
    result, _ = imported(tmp_path, trips(), start="2024-05-14T08:07", end="2024-05-14T08:21")
    assert [task.task_id for task in result.market.tasks] == ["r001", "r002"]
    assert result.dropped == {"outside_time_range": 18}
    with pytest.raises(InputError, match="They run from 2024-05-14 08:00 to 2024-05-14 10:13"):
        imported(tmp_path, trips(), day="2024-05-15")


def test_zone_ids_are_placed_by_the_zones_table(tmp_path):
    zones = tmp_path / "zones.csv"
    zones.write_text("LocationID;Latitude;Longitude\n007;40,7512;-73,9912\n8;40,7812;-73,9512\n")
    row = {
        "tpep_pickup_datetime": "2024-05-14 08:00:00",
        "tpep_dropoff_datetime": "2024-05-14 08:20:00",
    }
    rows = [row | {"PULocationID": 7, "DOLocationID": to, "trip_distance": 4} for to in (8, 264)]
    with pytest.raises(InputError, match="--zones"):
        imported(tmp_path, rows, timezone=None)
    result, _ = imported(tmp_path, rows, timezone=None, zones=zones)
    (task,) = result.market.tasks
    assert task.pickup == pytest.approx((40.7512, -73.9912), abs=0.004)
    assert (task.ride_km, result.market.settings.timezone) == (6.437, "America/New_York")
    assert result.dropped == {"unknown_zone": 1}


def test_the_same_input_and_seed_give_the_same_bytes(tmp_path):
    def files(seed):
        _, folder = imported(tmp_path, trips(), {"seed": seed, "tasks": 9})
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    assert files(1) == files(1) != files(2)
    provenance = tomllib.loads(files(1)["market.toml"].decode())["provenance"]
    assert (provenance["recipe"]["seed"], provenance["trace"]["name"]) == (1, "trips.csv")


def test_nothing_is_overwritten(tmp_path):
    _, folder = imported(tmp_path, trips())
    with pytest.raises(InputError, match="already exists"):
        import_trace(tmp_path / "trips.csv", folder)


@reference.needs_reference
@pytest.mark.parametrize(
    ("name", "rows", "fewest_tasks"),
    [
        ("porto/porto-2013-07-01.csv.gz", 4723, 4500),
        ("porto/porto-resaved-by-spreadsheet.csv", 200, 190),
        ("nyc/yellow-2015-01.csv", 1999, 1900),
        ("nyc/green-2016-06-02.csv", 1000, 650),
        ("nyc/yellow-2009-01-first-kib.csv", 5, 4),
        ("nyc/yellow-2014-01-first-kib.csv", 5, 4),
        ("nyc/green-2013-08-first-kib.csv", 8, 0),
        ("nyc/green-2024-10.parquet", 56147, 53000),
        ("nyc/fhvhv-2022-01-01.parquet", 10000, 9500),
        ("chicago/taxi-2022-04-01.parquet", 19456, 16000),
        ("chicago/taxi-portal-export.csv", 300, 225),
    ],
)
def test_a_real_trace_imports_validates_and_simulates(tmp_path, name, rows, fewest_tasks):
    zones = ["--zones", TRACES / "nyc/zone-centroids.csv"] * name.startswith(
        ("nyc/fh", "nyc/green-2024")
    )
    report = ridemarket_json("import", TRACES / name, "--out", tmp_path / "market", *zones)
    assert report["rows"] == rows == report["tasks"] + sum(report["dropped"].values())
    assert report["tasks"] >= fewest_tasks
    day = simulate(read_market(tmp_path / "market"))
    assert day.served + len(day.rejections) == report["tasks"]
