import csv
import errno
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ridemarket.errors import InputError, UnavailableError
from ridemarket.market.driver import Driver
from ridemarket.market.folder import read_market, write_market, writing
from ridemarket.market.market import Market
from ridemarket.market.point import Point
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task
from ridemarket.traces.city import generate_city

IDS = st.text(st.characters(exclude_categories=["Cc", "Cs"]), min_size=1).filter(str.strip)
POINTS = st.builds(Point, st.floats(40, 42), st.floats(-9, -8))
AMOUNTS = st.floats(0, 1e4)


def times(low, high):
    return st.integers(int(low * 1e15), int(high * 1e15) - 1).map(lambda us: us / 1e6)


TASKS = st.builds(
    Task,
    task_id=IDS,
    published_at=times(0, 1),
    cancelled_at=st.none() | times(1, 2),
    pickup_by=times(1, 2),
    dropoff_by=times(2, 4),
    finished_at=st.none() | times(2, 4),
    pickup=POINTS,
    dropoff=POINTS,
    price=AMOUNTS,
    ride_km=st.none() | AMOUNTS,
    willingness_to_pay=st.none() | AMOUNTS,
)
DRIVERS = st.builds(
    Driver,
    driver_id=IDS,
    shift_start=times(0, 1),
    shift_end=times(1, 2),
    origin=POINTS,
    destination=POINTS,
    speed_kmh=st.none() | st.floats(1, 99),
    cost_per_km=st.none() | AMOUNTS,
    max_tasks=st.none() | st.integers(0, 9),
)


@pytest.fixture(scope="module")
def city():
    return generate_city(20, 5)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@settings(max_examples=40, deadline=None)
@given(
    st.lists(TASKS, max_size=4, unique_by=lambda task: task.task_id),
    st.lists(DRIVERS, max_size=4, unique_by=lambda driver: driver.driver_id),
)
def test_any_market_is_read_back_exactly(tmp_path_factory, tasks, drivers):
    market = Market(tasks, drivers, Settings(currency="USD", commission_rate=1 / 3))
    folder = tmp_path_factory.mktemp("market")
    write_market(market, folder)
    assert read_market(folder) == market


def test_equal_markets_give_the_same_bytes(tmp_path, city):
    twin = Market(city.tasks[::-1], city.drivers[::-1], replace(city.settings, speed_kmh=27))
    write_market(city, tmp_path / "a", provenance={"seed": 0, "tasks": 20})
    write_market(twin, tmp_path / "new" / "b", provenance={"tasks": 20, "seed": 0})
    assert contents(tmp_path / "a") == contents(tmp_path / "new" / "b")


def test_market_toml_records_its_format_and_how_it_was_made(tmp_path, city):
    write_market(city, tmp_path, provenance={"trace": Path("a.csv"), "day": None, "seed": 7})
    entries = tomllib.loads((tmp_path / "market.toml").read_text())
    assert entries["format_version"] == 1
    assert entries["provenance"] == {"seed": 7, "trace": "a.csv"}


def test_provenance_may_not_contradict_a_setting(tmp_path, city):
    with pytest.raises(InputError, match="'speed_kmh' would pass for a setting"):
        write_market(city, tmp_path, provenance={"speed_kmh": 99})


def test_an_id_that_is_a_formula_is_written_as_text(tmp_path, city):
    market = Market([replace(city.tasks[0], task_id="=1+1")], [])
    write_market(market, tmp_path)
    assert list(csv.reader((tmp_path / "tasks.csv").read_text().splitlines()))[1][0] == "'=1+1"
    assert read_market(tmp_path) == market


@pytest.mark.parametrize("target", [".", "notes.txt"])
def test_nothing_is_overwritten(tmp_path, city, target):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        write_market(city, tmp_path / target)
    assert contents(tmp_path) == {"notes.txt": b"mine"}


def test_the_current_directory_is_filled_in_place(tmp_path, city, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_market(city, ".")
    assert read_market(".") == city


@pytest.mark.parametrize("target", [".", "city"])
def test_a_full_disk_leaves_nothing_behind(tmp_path, city, monkeypatch, target):
    def fill_the_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(writing, "_write_table", fill_the_disk)
    with pytest.raises(UnavailableError, match="No space left"):
        write_market(city, tmp_path / target)
    assert contents(tmp_path) == {}


def test_the_referee_reads_a_written_market(tmp_path, city):
    referee = Path(__file__).parents[5] / "shared" / "tools" / "referee.py"
    if not referee.exists():
        pytest.skip("The referee in ../shared is absent.")
    write_market(city, tmp_path / "city")
    (tmp_path / "idle.json").write_text('{"routes": {"d0001": []}, "profit": 0, "served": 0}')
    subprocess.run([sys.executable, referee, tmp_path / "city", tmp_path / "idle.json"], check=True)
