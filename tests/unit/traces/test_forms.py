import gzip
import io
import re
import zipfile
from datetime import UTC, datetime

import openpyxl
import polars as pl
import pytest

from ridemarket import InputError
from ridemarket.tables import table
from ridemarket.traces import importing
from tests.support.traces import as_csv, imported, market_of, trip, trips

CLEAN = as_csv(trips())


def zipped(**files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def typed():
    return pl.read_csv(CLEAN.encode(), try_parse_dates=True)


def parquet(frame):
    frame.write_parquet(file := io.BytesIO())
    return file.getvalue()


def workbook(sheets=1):
    book = openpyxl.Workbook()
    for sheet in [book.create_sheet() for _ in range(sheets)]:
        for row in (["Trips in May"], [], typed().columns, *typed().iter_rows()):
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def respelled(pattern, text=CLEAN):
    def spell(match):
        return datetime.fromisoformat(match[0]).strftime(pattern)

    return re.sub(r"2024-\d\d-\d\d [\d:]{8}", spell, text)


def epoch(text):
    return int(datetime.fromisoformat(f"{text}+01:00").timestamp())


FORMS = {
    "bom": lambda: CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": lambda: as_csv(trips(), delimiter="\t").encode("utf-16"),
    "windows-1252": lambda: CLEAN.encode("cp1252"),
    "decimal commas": lambda: as_csv(trips(), delimiter=";").replace(".", ","),
    "capitals and a title": lambda: "May trips\n\n" + CLEAN.replace("pickup_", "PICKUP ") + ",,,\n",
    "day first": lambda: respelled("%d/%m/%Y %H:%M"),
    "month first": lambda: respelled("%m/%d/%Y %I:%M:%S %p"),
    "offsets": lambda: respelled("%Y-%m-%dT%H:%M:%S+01:00"),
    "milliseconds": lambda: re.sub(r"2024-[\d :-]+", lambda m: f"{epoch(m[0])}000", CLEAN),
    "currency signs": lambda: [row | {"fare": f"€{row['fare']}"} for row in trips()],
    "reversed rows": lambda: trips()[::-1],
    "gzip": lambda: gzip.compress(CLEAN.encode()),
    "zip from a Mac": lambda: zipped(**{"a.csv": CLEAN, "__MACOSX/._a.csv": "x", "notes.txt": ""}),
    "parquet": lambda: parquet(typed()),
    "parquet with zones": lambda: parquet(
        typed().with_columns(pl.col(pl.Datetime).dt.replace_time_zone("Europe/Lisbon"))
    ),
    "xlsx": workbook,
}


@pytest.mark.parametrize("form", FORMS)
def test_a_resaved_trace_gives_the_same_market(tmp_path, form):
    market = market_of(tmp_path, FORMS[form]())
    assert market == market_of(tmp_path, CLEAN)
    assert market.tasks[0].pickup_by == datetime(2024, 5, 14, 7, tzinfo=UTC).timestamp()


SWAPPED = CLEAN.replace("_lat", "_x").replace("_lon", "_lat").replace("_x", "_lon")
EARLY_MAY = CLEAN.replace("-05-14", "-05-04")


@pytest.mark.parametrize(
    ("content", "asked", "answer", "clean"),
    [
        (
            respelled("%d/%m/%Y %H:%M", EARLY_MAY),
            "--date-order",
            {"date_order": "day-first"},
            EARLY_MAY,
        ),
        (
            CLEAN.replace("distance_km", "distance"),
            "--distance-unit",
            {"distance_unit": "km"},
            CLEAN,
        ),
        (SWAPPED, "--swap-lat-lon", {"swap_lat_lon": True}, CLEAN),
        (
            CLEAN.replace("pickup_time", "Begin"),
            "--column pickup_time=",
            {"columns": {"pickup_time": "begin"}},
            CLEAN,
        ),
        (
            as_csv(trips(), delimiter=";").replace("5.0;", "5,000;"),
            "--decimal-mark",
            {"decimal_mark": ","},
            CLEAN,
        ),
    ],
    ids=lambda value: value if str(value).startswith("--") else "",
)
def test_what_is_ambiguous_names_the_option_that_settles_it(
    tmp_path, content, asked, answer, clean
):
    with pytest.raises(InputError, match=asked):
        imported(tmp_path, content)
    assert [path.name for path in tmp_path.iterdir()] == ["trips.csv"]
    assert market_of(tmp_path, content, **answer) == market_of(tmp_path, clean)


def test_local_times_need_a_time_zone(tmp_path):
    with pytest.raises(
        InputError, match=r"line 2: pickup_time \('2024-05-14 08:00:00'\).*--timezone"
    ):
        imported(tmp_path, CLEAN, timezone=None)


def test_a_date_far_down_the_file_settles_those_above_it(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "BATCH_CHARACTERS", 300)
    iso = CLEAN.replace("-05-14", "-05-12") + as_csv([trip(30)]).splitlines()[1]
    assert market_of(tmp_path, respelled("%d/%m/%Y %H:%M", iso)) == market_of(tmp_path, iso)


def test_a_time_column_that_cannot_be_read_is_an_error_and_not_an_empty_market(tmp_path):
    with pytest.raises(InputError, match=r"line 2: 20 of 20 rows .*unreadable_time.*45426\.33"):
        imported(tmp_path, [row | {"pickup_time": "45426.33"} for row in trips()])


@pytest.mark.parametrize(
    ("start", "end", "options", "utc"),
    [
        ("2024-10-27 00:55", "2024-10-27 01:05", {}, "2024-10-26T23:55Z"),
        ("2024-10-27 01:55", "2024-10-27 01:05", {}, "2024-10-27T00:55Z"),
        ("2024-10-27 01:55", "2024-10-27 02:05", {}, "2024-10-27T01:55Z"),
        ("2024-10-27 01:10", "2024-10-27 01:20", {}, "2024-10-27T00:10Z"),
        ("2024-10-27 01:10", "2024-10-27 01:20", {"repeated_hour": "second"}, "2024-10-27T01:10Z"),
        ("2024-03-31 00:55", "2024-03-31 02:05", {}, "2024-03-31T00:55Z"),
        ("2024-03-31 00:55", "2024-03-31 01:05", {}, "2024-03-31T00:55Z"),
    ],
)
def test_a_ten_minute_trip_at_a_clock_change_lasts_ten_minutes(tmp_path, start, end, options, utc):
    result, _ = imported(tmp_path, [trip(0, pickup_time=start, dropoff_time=end)], **options)
    (task,) = result.market.tasks
    assert task.pickup_by == datetime.fromisoformat(utc).timestamp()
    assert task.dropoff_by - task.pickup_by == 600
    assert any("--repeated-hour" in note for note in result.notes) == start.endswith(":10")


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (lambda: b"", "empty"),
        (lambda: gzip.compress(CLEAN.encode())[:-40], "cut off"),
        (lambda: parquet(typed())[:-40], "cut off"),
        (lambda: workbook()[:-400], "cut off"),
        (lambda: workbook(sheets=2), "tables on the sheets"),
        (lambda: zipped(**{"a.csv": CLEAN, "b.csv": CLEAN}), "holds 2 files"),
        (lambda: gzip.compress(CLEAN.encode() + b"\n" * 50_000_000), "200 times its size"),
        (lambda: zipped(**{"a.csv": CLEAN + "\n" * 50_000_000}), "200 times its size"),
        (lambda: [*trips(), trip(20, trip_id="x" * 200_000)], "line 22.*131,072 characters"),
    ],
)
def test_a_damaged_or_oversized_file_is_refused(tmp_path, content, told):
    with pytest.raises(InputError, match=told):
        imported(tmp_path, content())


def test_more_trips_than_a_market_holds_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(importing, "MAX_TASKS", 10)
    with pytest.raises(InputError, match=r"limit of 10 trips.*--day"):
        imported(tmp_path, CLEAN)
