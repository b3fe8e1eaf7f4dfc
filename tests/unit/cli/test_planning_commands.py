import csv
import json
import signal
import subprocess
import time

import pytest

from ridemarket import Bound, InputError, Limits, generate_city, write_market
from ridemarket_cli.exports import Exports
from ridemarket_cli.limits import limits_from_options
from ridemarket_cli.results_json import bound_json
from ridemarket_runtime.time_budget import left_of
from tests.support import reference
from tests.support.builders import driver, market, task
from tests.support.cli import PROGRAM, ridemarket, ridemarket_json


@pytest.fixture
def town(tmp_path):
    tasks = [task("[red]t", willingness_to_pay=14), task("dear", willingness_to_pay=1)]
    write_market(market(tasks, [driver()]), tmp_path / "town")
    return tmp_path / "town"


@reference.needs_reference
def test_a_solution_satisfies_the_referee_and_evaluates_to_the_same_itineraries(tmp_path):
    folder, table = reference.folder("porto-100x20"), tmp_path / "day.csv"
    solved = ridemarket_json("solve", folder, "--iterations", 20, "--itineraries", table)
    verdict = reference.referee(folder, solved, tmp_path)
    assert solved["gap"] == pytest.approx(1 - verdict["profit"] / verdict["bound"], abs=1e-6)
    assert len(solved["rejections"]) == 100 - solved["served"]
    margins = [float(row["margin"]) for row in csv.DictReader(table.read_text().splitlines())]
    assert sum(margins) == pytest.approx(verdict["profit"])

    evaluated = ridemarket_json("evaluate", folder, tmp_path / "result.json")
    assert {"profit", "welfare", "routes", "itineraries"} <= evaluated.keys()
    assert evaluated.items() <= solved.items()


def test_the_report_leads_with_the_objective_and_counts_the_reasons(town):
    report = ridemarket("solve", town, "--objective", "welfare").stdout
    assert report.index("Welfare") < report.index("Profit")
    assert "13.00" in report
    assert "1 unserved: PRICE_TOO_HIGH" in report


def test_ctrl_c_ends_a_solve_with_the_best_plan_so_far(tmp_path):
    write_market(generate_city(3000, 300), tmp_path / "city")
    flags = ["--gap=0", "--time-limit=3600", "--threads=1", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([PROGRAM, "solve", tmp_path / "city", *flags], **pipes) as solve:
        first_line = solve.stderr.readline()
        solve.send_signal(signal.SIGINT)
        output, log = solve.communicate()
    assert all(word in first_line for word in ("plan", "bound", "gap"))
    assert solve.returncode == 0
    assert "cut short" in log
    solved = json.loads(output)
    assert solved["cut_short"]
    assert 0 < solved["profit"] <= solved["bound"]


def test_a_plan_that_breaks_a_rule_is_refused_with_its_route(town, tmp_path):
    (tmp_path / "plan.json").write_text('{"routes": {"d": ["dear", "[red]t"]}}')
    refusal = ridemarket("evaluate", town, tmp_path / "plan.json", status=2)
    assert "route of 'd': task '[red]t' is reached 900 s late" in refusal.stderr


@pytest.mark.parametrize("name", ["town/drivers.csv", "plan.json", "map.geojson", "no/day.csv"])
def test_a_slip_in_an_output_name_is_caught_before_the_work(town, tmp_path, name):
    exports = Exports(tmp_path / name, tmp_path / "map.geojson")
    with pytest.raises(InputError, match=name):
        exports.check(str(town), tmp_path / "plan.json")


def test_a_bad_limit_is_reported_under_its_option():
    with pytest.raises(InputError) as refusal:
        limits_from_options(time_limit_s=1e9, iterations=None, gap=5)
    assert [problem.place for problem in refusal.value.problems] == ["--time-limit", "--gap"]


def test_planning_gets_the_time_that_loading_and_output_leave(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 103.0)

    def left(**limits):
        return left_of(Limits(**limits), started_at=100, reserve_s=1).time_limit_s

    assert (left(time_limit_s=10), left(), left(iterations=5)) == (6, 56, None)
    assert 0 < left(time_limit_s=2) < 0.01


def test_a_bound_that_has_no_certificate_prints_none():
    assert bound_json(Bound(5, None)) == {"bound": 5}
    assert bound_json(Bound(5, {})) == {"bound": 5, "shadow_prices": {}}
