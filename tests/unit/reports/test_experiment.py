import json
from dataclasses import replace

import pytest

from ridemarket import InputError, Recipe, TraceOptions, import_trace, simulate, solve
from ridemarket.reports.experiment import design, running
from ridemarket.reports.experiment.design import Cell, Design, Study
from ridemarket.reports.experiment.files import write_experiment
from tests.support.traces import as_csv, trip, trips

DESIGN = Design(tasks=12, fleets=[2], seeds=1)
OPTIONS = TraceOptions(timezone="Europe/Lisbon", currency="EUR")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setattr(design, "SMALL_FLEETS", (3,))

    def run(rows=None, options=OPTIONS, out="out", **changes):
        (tmp_path / "trips.csv").write_text(as_csv(rows or trips()))
        chosen = replace(DESIGN, **changes)
        return running.run_experiment(tmp_path / "trips.csv", tmp_path / out, options, chosen)

    return run


def test_a_cell_is_the_market_that_import_makes(run, tmp_path):
    trial = run(seeds=2).trials[Cell(Study.SMALL, drivers=3, seed=1)]
    recipe = Recipe(seed=1, tasks=12, drivers=3, driver_model="hitchhiking")
    city = import_trace(tmp_path / "trips.csv", tmp_path / "city", OPTIONS, recipe).market
    assert trial.scores["nearest"].profit == simulate(city, "nearest").profit
    assert 0 < trial.bound == pytest.approx(solve(city, "exact").profit)
    assert trial.bound <= trial.lp_bound + 1e-9


def test_an_interrupted_experiment_goes_on_to_the_same_results(run, monkeypatch):
    expected, run_trial = run(out="whole").trials, running.run_trial

    def until_the_small_markets(market, study):
        if study is Study.SMALL:
            raise KeyboardInterrupt
        return run_trial(market, study)

    with monkeypatch.context() as patch:
        patch.setattr(running, "run_trial", until_the_small_markets)
        with pytest.raises(KeyboardInterrupt):
            run()
    results = run()
    assert (results.resumed, results.trials) == (2, expected)


def test_seeds_and_fleets_can_be_added_later(run):
    run()
    results = run(seeds=2, fleets=[2, 4])
    assert (results.resumed, len(results.trials)) == (3, 10)


@pytest.mark.parametrize("damage", [b'{"tasks": 1', b"{}", b"\xff"])
def test_a_damaged_cell_is_made_again(run, tmp_path, damage):
    expected = run().trials
    next((tmp_path / "out/cells").iterdir()).write_bytes(damage)
    results = run()
    assert (results.resumed, results.trials) == (2, expected)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"rows": trips(21)}, 'trace was "sha256:'),
        ({"tasks": 13}, "tasks was 12, and is now 13"),
        ({"recipe": Recipe(cost_per_km=0.3)}, "cost_per_km was 0.2, and is now 0.3"),
        ({"options": replace(OPTIONS, day="2024-05-14")}, 'day was null, and is now "2024-05-14"'),
    ],
)
def test_cells_of_another_trace_or_other_settings_are_not_resumed(run, change, complaint):
    run()
    with pytest.raises(InputError, match=complaint):
        run(**change)


@pytest.mark.parametrize(
    ("name", "content", "complaint"),
    [
        (
            "experiment.json",
            json.dumps({"format": 2}),
            "has format 2, and this version reads only 1",
        ),
        ("experiment.json", "[", "is damaged"),
        ("index.html", "my own page", "holds no experiment"),
    ],
)
def test_a_folder_that_cannot_be_resumed_is_left_alone(run, tmp_path, name, content, complaint):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text(content)
    with pytest.raises(InputError, match=complaint):
        run()
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == [content]


def test_a_trace_without_a_usable_trip_is_refused_before_anything_is_written(run, tmp_path):
    with pytest.raises(InputError, match="No row is a usable trip"):
        run([trip(0, dropoff_time="2024-05-14 08:00:01")])
    assert not (tmp_path / "out").exists()


def test_a_missing_trace_is_named(tmp_path):
    with pytest.raises(InputError, match=r"nowhere\.csv is not a file"):
        running.run_experiment(tmp_path / "nowhere.csv", tmp_path / "out", OPTIONS, DESIGN)


def test_of_several_days_the_busiest_is_taken(run):
    early = trip(30, pickup_time="2024-05-11 08:00:00", dropoff_time="2024-05-11 08:10:00")
    results = run([early, *trips()])
    assert len(results.pool.km) == 20
    assert "the busiest is taken: 2024-05-14" in results.notes[0]


def test_a_single_trip_without_a_drivers_id_still_gives_a_report(run, tmp_path):
    write_experiment(run([{k: v for k, v in trip(0).items() if k != "taxi_id"}]), tmp_path / "out")
    page = (tmp_path / "out/index.html").read_text()
    assert "With only 1 usable trip" in page
    assert "shifts are drawn" in page
    assert "Not tested" in page
