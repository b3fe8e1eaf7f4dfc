import re
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridemarket.errors import InputError
from ridemarket.market.driver import Driver
from ridemarket.market.folder import read_market, reading
from ridemarket.market.market import Market
from ridemarket.market.point import Point
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task

TASKS = """\
task_id,published_at,pickup_by,dropoff_by,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,ride_km,price
007,2013-07-01T08:00:00Z,2013-07-01T08:10:00Z,2013-07-01T08:20:00Z,41.14,-8.61,41.15,-8.62,2.013,3.11
São,2013-07-01T09:00:00Z,2013-07-01T09:10:00Z,2013-07-01T09:20:00Z,41.16,-8.63,41.17,-8.64,,6.56
"""
DRIVERS = """\
driver_id,shift_start,shift_end,origin_lat,origin_lon,destination_lat,destination_lon,max_tasks
d1,2013-07-01T07:00:00Z,2013-07-01T15:00:00Z,41.1,-8.6,41.2,-8.7,3
"""
TOML = 'timezone = "Europe/Lisbon"\nspeed_kmh = 27\n'


def at(hour, minute=0):
    return datetime(2013, 7, 1, hour, minute, tzinfo=UTC).timestamp()


MARKET = Market(
    [
        Task(
            task_id=task_id,
            published_at=at(hour),
            pickup_by=at(hour, 10),
            dropoff_by=at(hour, 20),
            pickup=pickup,
            dropoff=dropoff,
            ride_km=ride_km,
            price=price,
        )
        for task_id, hour, pickup, dropoff, ride_km, price in [
            ("007", 8, Point(41.14, -8.61), Point(41.15, -8.62), 2.013, 3.11),
            ("São", 9, Point(41.16, -8.63), Point(41.17, -8.64), None, 6.56),
        ]
    ],
    [
        Driver(
            driver_id="d1",
            shift_start=at(7),
            shift_end=at(15),
            origin=Point(41.1, -8.6),
            destination=Point(41.2, -8.7),
            max_tasks=3,
        )
    ],
    Settings(timezone="Europe/Lisbon", speed_kmh=27),
)


def read(folder, tasks=TASKS, drivers=DRIVERS, toml=TOML, encoding="utf-8"):
    for name, text in (("tasks.csv", tasks), ("drivers.csv", drivers), ("market.toml", toml)):
        if text is not None:
            (folder / name).write_text(text, encoding=encoding)
    return read_market(folder)


def problems(folder, **files):
    with pytest.raises(InputError) as caught:
        read(folder, **files)
    return [str(problem) for problem in caught.value.problems]


def in_lisbon(text, spelling):
    def respell(found):
        return datetime(2013, 7, 1, int(found[1]) + 1, int(found[2])).strftime(spelling)

    return re.sub(r"2013-07-01T(\d\d):(\d\d):00Z", respell, text)


RESAVED = {
    "as it is": lambda text: text,
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "a title": lambda text: f"Porto, 1 July\n\n{text}",
    "empty rows": lambda text: text.replace("\n", "\n,,,\n\n"),
    "names as words": lambda text: text.replace("_lat", " Lat").replace("price", "PRICE"),
    "local times": lambda text: in_lisbon(text, "%d %b %Y %I:%M %p"),
    "units": lambda text: text.replace("2.013,3.11", "2.013 km,€3.11").replace("6.56", "6.56 EUR"),
    "NA for empty": lambda text: text.replace(",,", ",NA,"),
    "another column": lambda text: text.replace("\n", ",ride_id\n"),
    "reversed rows": lambda text: "\n".join([text.split()[0], *text.split()[:0:-1]]),
}


@pytest.mark.parametrize("resave", RESAVED.values(), ids=RESAVED)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_market_reads_the_same_however_it_was_saved(tmp_path, resave, encoding):
    assert read(tmp_path, resave(TASKS), resave(DRIVERS), encoding=encoding) == MARKET


def test_a_missing_market_toml_means_the_defaults(tmp_path):
    assert read(tmp_path, toml=None).settings == Settings()


def test_tables_with_only_a_header_are_an_empty_market(tmp_path):
    assert read(tmp_path, TASKS.split()[0], DRIVERS.split()[0], "") == Market([], [])


def test_file_names_may_be_in_any_letter_case(tmp_path):
    (tmp_path / "Market.TOML").write_text(TOML)
    assert read(tmp_path, toml=None) == MARKET


def test_all_faults_of_all_files_are_listed_with_line_and_value_as_written(tmp_path):
    tasks = TASKS.replace("2013-07-01T08:20:00Z", "2013-07-01 9:05").replace("3.11", "free")
    tasks = tasks.replace("São", "\n007").replace("41.16", "").replace("6.56", "-€6.50")
    drivers = DRIVERS.replace("41.1,", "141.10,").replace(",3\n", ",2.5\nd2,2013-07")
    toml = TOML + "cost_per_kn = 1\ncommission_rate = 20\n"
    assert problems(tmp_path, tasks=tasks, drivers=drivers, toml=toml) == [
        "market.toml, line 3: 'cost_per_kn' is not a setting. Did you mean cost_per_km?",
        "market.toml, line 4: commission_rate (20) must be between 0 and 1. Write 20% as 0.2.",
        "tasks.csv, line 2: price ('free') is not a number. Write an amount such as 12.50, in the "
        "currency that market.toml names.",
        "tasks.csv, line 2: dropoff_by (2013-07-01 9:05) is before pickup_by "
        "(2013-07-01T08:10:00Z). A ride takes time. If it ends after midnight, give the next "
        "day's date.",
        "tasks.csv, line 4: pickup_lat is empty. Fill it in.",
        "tasks.csv, line 4: task_id ('007') is also on line 2. Give each row its own.",
        "tasks.csv, line 4: price (-€6.50) must be between 0 and 1,000,000,000. Leave refunds out.",
        "drivers.csv, line 2: max_tasks ('2.5') is not a whole number. Write one such as 3.",
        "drivers.csv, line 2: origin_lat (141.10) must be between -90 and 90. Give degrees, and "
        "check that latitude and longitude are not swapped.",
        "drivers.csv, line 3: The row ('d2,2013-07') is cut off where the file ends. Copy it "
        "again, or remove the row.",
    ]


@pytest.mark.parametrize(
    ("tasks", "toml", "question", "answer"),
    [
        (in_lisbon(TASKS, "%F %R"), "speed_kmh = 27\n", "timezone", '"Europe/Lisbon"'),
        (in_lisbon(TASKS, "%d/%m/%Y %R"), TOML, "date_order", '"day-first"'),
        (TASKS.replace("3.11", '"3,11"'), TOML, "decimal_mark", '"."'),
    ],
    ids=["timezone", "date_order", "decimal_mark"],
)
def test_an_ambiguity_is_named_once_with_the_setting_that_settles_it(
    tmp_path, tasks, toml, question, answer
):
    (problem,) = problems(tmp_path, tasks=tasks, toml=toml)
    assert problem.startswith("tasks.csv, line 2: ")
    assert f"{question} = {answer}" in problem
    assert read(tmp_path, tasks, toml=f"{toml}{question} = {answer}") == MARKET


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("price", "prize", "line 1: 'prize' is not a known column. Did you mean price?"),
        ("price", "tip", "line 1: The column price is missing."),
        ("task_id", "x", "line 1: The column task_id is missing."),
        ("ride_km", "ride_kms", "Did you mean ride_km?"),
        ("ride_km", "ride_miles", "convert any miles"),
        ("ride_km", "Price", "line 1: price heads several columns."),
        (TASKS.split()[0], "", "No line near the top names the columns."),
        ("2.013", "1.2 mi", "line 2: ride_km ('1.2 mi') is not a number. Write kilometres"),
        ("3.11", "3.11 USD", "line 2: price ('3.11 USD') is not a number."),
        ("007", "a\x1b[2J", r"line 2: task_id ('a\x1b[2J') holds a control character."),
        ("2013-07-01T09:20:00Z", "2013-10-27 01:30", "happened twice in Europe/Lisbon"),
        ("2013-07-01T09:00:00Z", "2013-03-31 01:30", "never happened in Europe/Lisbon"),
        ("pickup_lat,pickup_lon", "pickup_lon,pickup_lat", "pickup_lon (around 41.15) look swap"),
    ],
)
def test_one_mistake_in_a_table_is_one_problem(tmp_path, old, new, expected):
    (problem,) = problems(tmp_path, tasks=TASKS.replace(old, new))
    assert expected in problem


@pytest.mark.parametrize("name", ["ride_id", "ride_min", "rider", "cancelled_by", "pickup_zone"])
def test_an_unrelated_column_is_not_taken_for_a_misspelling(tmp_path, name):
    market = read(tmp_path, TASKS.replace("ride_km", name))
    assert market.tasks[0].ride_km is None


def test_without_a_time_zone_swapped_columns_are_told_from_the_pickups(tmp_path):
    drivers = DRIVERS.replace("41.1,-8.6", "-8.6,41.1")
    (problem,) = problems(tmp_path, drivers=drivers, toml=None)
    assert problem.startswith("drivers.csv: origin_lat (around -8.60) and origin_lon")


def test_amounts_in_two_currencies_are_refused(tmp_path):
    (problem,) = problems(tmp_path, tasks=TASKS.replace("3.11", "€3").replace("6.56", "$6"))
    assert problem.startswith("tasks.csv, line 3: price ('$6') is not in €")


def test_ids_rounded_by_a_spreadsheet_are_called_so(tmp_path):
    (problem,) = problems(tmp_path, tasks=re.sub("007|São", "1.37E+18", TASKS))
    assert "A spreadsheet has rounded the ids" in problem


def test_an_id_in_an_unknown_code_page_is_not_guessed_at(tmp_path):
    assert problems(tmp_path, tasks=TASKS.replace("São", "Судела"), encoding="cp1251") == [
        "tasks.csv, line 3: task_id is in an unknown encoding. Save the file as UTF-8."
    ]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("currency = EUR", "line 3: 'currency = EUR' is not valid TOML"),
        ("currency = 978", "line 3: currency (978) must be text in quotes"),
        ("cost_per_km = true", "line 3: cost_per_km (True) must be a bare number"),
        ("cost_per_km = nan", "line 3: cost_per_km (nan) must be between"),
        ("cost_per_km = " + "9" * 400, "line 3: cost_per_km (inf) must be between"),
        ("Detour_Factor = 0", "line 3: detour_factor (0) must be between"),
        ("SPEED_KMH = 30", "line 3: SPEED_KMH repeats speed_kmh."),
        ('date_order = "dmy"', """line 3: date_order ('dmy') must be "day-first" or"""),
        ("format_version = 0", "line 3: format_version (0) must be 1."),
        ('owner = "me"', "line 3: 'owner' is not a setting. Use one of currency, "),
        ("[provenance]\nspeed_kmh = 9", "line 4: speed_kmh has no effect below [provenance]."),
    ],
    ids=lambda text: text[:24],
)
def test_one_mistake_in_market_toml_is_one_problem(tmp_path, line, expected):
    (problem,) = problems(tmp_path, tasks=in_lisbon(TASKS, "%F %R"), toml=TOML + line)
    assert problem.startswith(f"market.toml, {expected}")


def test_a_newer_format_is_refused_without_judging_the_rest(tmp_path):
    (problem,) = problems(tmp_path, tasks="?", toml="format_version = 2\nroads = true")
    assert "format_version (2) is newer than 1" in problem


def test_missing_and_misnamed_files_are_all_named(tmp_path):
    (tmp_path / "market.toml.txt").write_text(TOML)
    (tmp_path / "drivers.csv").mkdir()
    found = problems(tmp_path, tasks=None, drivers=None, toml=None)
    assert [problem.split(". ")[0] for problem in found] == [
        "market.toml.txt: An editor has added .txt",
        "tasks.csv: The file is missing",
        "drivers.csv: This is not a plain file",
    ]


def test_a_path_that_is_no_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_market(tmp_path / "nowhere")
    with pytest.raises(InputError, match="is not a folder"):
        read_market(__file__)


def test_too_many_tasks_are_refused_before_any_is_checked(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "TASKS", replace(reading.TASKS, max_rows=1))
    assert problems(tmp_path, tasks=TASKS.replace("3.11", "free")) == [
        "tasks.csv, line 3: The file is over the limit of 1 rows. Split it by day."
    ]


@settings(max_examples=100, deadline=None)
@given(st.data())
def test_a_damaged_file_is_read_or_refused_with_its_name(tmp_path_factory, data):
    files = {"tasks": TASKS, "drivers": DRIVERS, "toml": TOML}
    name = data.draw(st.sampled_from(list(files)))
    start = data.draw(st.integers(0, len(files[name])))
    end = start + data.draw(st.integers(0, 30))
    damage = data.draw(st.text('09,;."\n\0=[é-', max_size=4))
    files[name] = files[name][:start] + damage + files[name][end:]
    places = []
    try:
        read(tmp_path_factory.mktemp("market"), **files)
    except InputError as error:
        places = [problem.place for problem in error.problems]
    assert all(place.startswith(("tasks.csv", "drivers.csv", "market.toml")) for place in places)


def test_a_real_day_is_read_whole():
    folder = Path(__file__).parents[5] / "shared" / "markets" / "porto-day"
    if not folder.is_dir():
        pytest.skip("The reference markets in ../shared are absent.")
    market = read_market(folder)
    assert (len(market.tasks), len(market.drivers), market.settings.speed_kmh) == (4554, 763, 27)
    assert (market.tasks[0].pickup, market.tasks[0].price) == ((41.140746, -8.610291), 3.11)
