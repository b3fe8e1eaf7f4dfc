"""Whatever is in a file, only `InputError` comes out of its reader."""

import gzip
import io
import json
import zipfile
from collections import Counter

import openpyxl
import polars as pl
import pytest

from ridemarket import TraceOptions, evaluate, import_trace, read_market, read_plan, write_market
from ridemarket.market.time import iso_time
from ridemarket.traces.trips.zones import read_zones
from tests.fuzz.damage import damaged_bytes, damaged_json, damaged_text, draws, refusal_allowed
from tests.support.builders import driver, market, random_market, task
from tests.support.traces import as_csv, porto, trips

TRIPS = as_csv(trips(6))
TRACKS = as_csv(porto(*([[-8.61, 41.15 + step / 500] for step in range(n, n + 9)] for n in (0, 4))))
ZONES = "zone_id,latitude,longitude\n1,38.71,-9.14\n2,38.74,-9.15\n2,38.75,-9.16\n"


@pytest.fixture
def outcomes():
    """Damage that is always refused, or never, would be testing little."""
    yield (counted := Counter())
    assert counted["read"]
    assert counted["refused"]


@pytest.mark.parametrize("name", ["tasks.csv", "drivers.csv", "market.toml"])
def test_a_market_folder(tmp_path, outcomes, name):
    write_market(random_market(1, hindsight=True), folder := tmp_path / "market")
    sound = (folder / name).read_text()
    for seed, draw in draws(25):
        (folder / name).write_bytes(damaged_text(draw, sound))
        with refusal_allowed(seed, outcomes):
            read_market(folder)


def import_as_trace(content, folder, seed):
    (folder / "trace").write_bytes(content)
    import_trace(folder / "trace", folder / str(seed), TraceOptions(timezone="Europe/Lisbon"))


@pytest.mark.parametrize("sound", [TRIPS, TRACKS], ids=["trips", "tracks"])
def test_a_trace(tmp_path, outcomes, sound):
    for seed, draw in draws(20):
        with refusal_allowed(seed, outcomes):
            import_as_trace(damaged_text(draw, sound), tmp_path, seed)


def as_gzip(file):
    file.write(gzip.compress(TRIPS.encode(), mtime=0))


def as_zip(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo("trips.csv"), TRIPS, zipfile.ZIP_DEFLATED)


def as_parquet(file):
    pl.read_csv(TRIPS.encode(), try_parse_dates=True).write_parquet(file)


def as_workbook(file):
    book = openpyxl.Workbook()
    for line in TRIPS.splitlines():
        book.active.append(line.split(","))
    book.save(saved := io.BytesIO())
    # Without the time of saving, which would change what each seed hits.
    with zipfile.ZipFile(saved) as parts, zipfile.ZipFile(file, "w") as archive:
        for name in sorted(set(parts.namelist()) - {"docProps/core.xml"}):
            archive.writestr(zipfile.ZipInfo(name), parts.read(name), zipfile.ZIP_DEFLATED)


@pytest.mark.parametrize("write", [as_gzip, as_zip, as_parquet, as_workbook])
def test_a_packed_trace(tmp_path, outcomes, write):
    write(file := io.BytesIO())
    for seed, draw in draws(30):
        content = damaged_bytes(draw, file.getvalue()) if seed else file.getvalue()
        with refusal_allowed(seed, outcomes):
            import_as_trace(content, tmp_path, seed)


def test_a_table_of_zones(tmp_path, outcomes):
    for seed, draw in draws(40):
        (tmp_path / "zones.csv").write_bytes(damaged_text(draw, ZONES))
        with refusal_allowed(seed, outcomes):
            read_zones(tmp_path / "zones.csv")


def test_a_plan_file(tmp_path, outcomes):
    town = market([task()], [driver()])
    move = {"lat": town.tasks[0].pickup.lat, "lon": town.tasks[0].pickup.lon}
    sound = {"routes": {"d": [move | {"depart_at": iso_time(town.drivers[0].shift_start)}, "t"]}}
    for seed, draw in draws(300):
        content = json.dumps(damaged_json(draw, sound)).encode()
        (tmp_path / "plan").write_bytes(content if seed % 4 else damaged_bytes(draw, content))
        with refusal_allowed(seed, outcomes):
            evaluate(town, read_plan(tmp_path / "plan"))
