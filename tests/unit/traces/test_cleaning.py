import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import InputError, read_market
from tests.support.traces import as_csv, dropped_rows, imported, market_of, porto, trip, trips

NORTHWARD = [[-8.6, 41.15 + fix / 1000] for fix in range(21)]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"pickup_time": "soon"}, "unreadable_time"),
        ({"dropoff_time": ""}, "unreadable_time"),
        ({"pickup_lat": ""}, "missing_place"),
        ({"dropoff_lat": "0", "dropoff_lon": "0"}, "zero_place"),
        ({"dropoff_lat": "48.8", "dropoff_lon": "2.3"}, "far_off_place"),
        ({"pickup_lat": "138.7"}, "far_off_place"),
        ({"pickup_time": "2009-01-01 00:00", "dropoff_time": "2009-01-01 00:10"}, "stray_date"),
        ({"dropoff_time": "2024-05-14 07:00"}, "impossible_duration"),
        ({"dropoff_time": "2024-05-15 11:00"}, "impossible_duration"),
        ({"distance_km": "90"}, "impossible_speed"),
        ({"dropoff_lat": "39.4", "distance_km": ""}, "impossible_speed"),
        ({"fare": "-3"}, "impossible_fare"),
        ({"fare": "9999.99"}, "impossible_fare"),
        (trip(3), "duplicate"),
        (trip(3, trip_id="again", pickup_time="2024-05-14 08:25:00"), "overlapping_trip"),
    ],
)
def test_a_dirty_row_is_listed_with_its_line_and_reason(tmp_path, changes, reason):
    result, folder = imported(tmp_path, [*trips(), trip(25) | changes])
    assert result.dropped == {reason: 1}
    assert [(row["line"], row["reason"]) for row in dropped_rows(folder)] == [("22", reason)]


def test_rows_that_do_not_split_are_counted_too(tmp_path):
    result, _ = imported(tmp_path, as_csv(trips()) + "one,two\nr99,a,2024-05-14 11:0")
    assert result.dropped == {"malformed_row": 1, "cut_off_line": 1}


def test_repeated_and_mangled_ids_lose_no_trip(tmp_path):
    repeated = [
        *trips(),
        trip(20, trip_id="r000"),
        trip(21, trip_id="r000~2"),
        trip(22, trip_id=""),
    ]
    ids = [task.task_id for task in market_of(tmp_path, repeated).tasks]
    assert ids[:1] + ids[-3:] == ["r000", "r000~3", "r000~2", "t0023"]
    mangled = [row | {"trip_id": "1.37E+18", "taxi_id": "2.00E+07"} for row in trips()]
    assert len(market_of(tmp_path, mangled).tasks) == 20


def test_a_column_that_names_fleets_and_not_taxis_loses_no_trip(tmp_path):
    result, _ = imported(tmp_path, [row | {"taxi_id": "acme"} for row in trips(40)])
    assert len(result.market.tasks) == 40
    assert any("does not tell taxis apart" in note for note in result.notes)


@pytest.mark.parametrize("bad_fix", [0, 7, 20])
def test_a_gps_jump_is_passed_over_and_the_trip_kept(tmp_path, bad_fix):
    track = [[-8.1, 41.5] if n == bad_fix else fix for n, fix in enumerate(NORTHWARD)]
    (task,) = market_of(tmp_path, porto(track)).tasks
    assert task.ride_km == pytest.approx(0.1112 * (20 if bad_fix == 7 else 19), abs=0.002)
    assert task.dropoff_by - task.pickup_by == 300
    assert task.pickup == pytest.approx((41.151 if bad_fix == 0 else 41.15, -8.6))


def test_tracks_without_a_ride_in_them_are_dropped(tmp_path):
    scattered = [[-8.6 + n, 41.15] for n in range(6)]
    result, _ = imported(tmp_path, porto(NORTHWARD, [], NORTHWARD[:1], scattered, [[1, 2, 3]]))
    assert result.dropped == {"unreadable_route": 1, "empty_route": 2, "gps_jump": 1}


def test_text_that_looks_like_a_formula_is_written_as_text(tmp_path):
    rows = [*trips(), trip(20, trip_id="=1+1"), trip(21, trip_id="=2+2", pickup_time="@SUM(A1)")]
    result, folder = imported(tmp_path, rows)
    (row,) = dropped_rows(folder)
    assert (row["trip_id"], row["detail"][:2]) == ("'=2+2", "'=")
    assert "\n'=1+1," in (folder / "tasks.csv").read_text()
    assert read_market(folder) == result.market


junk = st.text(max_size=8) | st.sampled_from(
    ["nan", "inf", "1e308", "-1e308", "0", "9999-12-31 23:59"]
)


@given(st.lists(st.tuples(st.integers(0, 5), st.sampled_from(list(trip(0))), junk), max_size=8))
def test_whatever_the_cells_hold_each_row_is_accounted_for(tmp_path, damage):
    rows = trips(6)
    for number, column, text in damage:
        rows[number][column] = text
    try:
        result, folder = imported(tmp_path, as_csv(rows, quoting=1))
    except InputError as refusal:
        assert "trips.csv" in str(refusal) or "fare" in str(refusal)  # noqa: PT017
    else:
        assert result.rows == 6
        assert len(dropped_rows(folder)) == 6 - len(read_market(folder).tasks)
