"""`compare` and `experiment` from the command line, and their pages in a browser."""

import csv
from dataclasses import replace

import pytest

from ridemarket import Market, write_market
from ridemarket.dispatch.policies import POLICIES
from tests.support import reference
from tests.support.browser import browser, page  # noqa: F401
from tests.support.builders import SETTINGS, driver, task
from tests.support.cli import ridemarket, ridemarket_json
from tests.support.traces import as_csv, trips

MARKUP = '<img src=x onerror="alert(1)">'


def open_on_a_phone(tab, path):
    """Returns how many charts there are, having checked that all are drawn and fit."""
    tab.set_viewport_size({"width": 360, "height": 740})
    tab.goto(path.as_uri())
    assert tab.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    return tab.locator("img").count()


def test_the_comparison_page_shows_ids_as_text(page, tmp_path):  # noqa: F811
    tasks = [task(f"</title>{MARKUP}", price=1500), task("too far", pickup=50)]
    folder = tmp_path / MARKUP
    write_market(Market(tasks, [driver(MARKUP)], replace(SETTINGS, currency="JPY")), folder)

    table = ridemarket("compare", folder, "--report", tmp_path / "page.html").stdout
    assert ["greedy", "1,499", "100.00%", "50.0%", "1,500", "0"] in map(
        str.split, table.splitlines()
    )
    contenders = len(POLICIES) + 4
    assert open_on_a_phone(page, tmp_path / "page.html") == 7 + contenders
    assert page.locator("h1").inner_text() == f"Dispatch compared: {MARKUP}"
    assert page.get_by_text(MARKUP, exact=True).count() == contenders
    assert page.locator(".ride title").first.text_content() == f"</title>{MARKUP}, 12:10 to 12:20"


@reference.needs_reference
def test_compare_agrees_with_the_reference():
    answer = ridemarket_json("compare", reference.folder("porto-100x20"))
    columns = {name: name for name in ("nearest", "max-margin", "greedy")}
    for name, column in (columns | {"exact": "Best plan known"}).items():
        result = answer["results"][name]
        assert result["profit"] == pytest.approx(
            reference.expected("porto-100x20", column), abs=0.01
        )
        assert sum(result["served_by_hour"]) == result["served"]


def test_an_experiment_writes_its_page_charts_and_data(page, tmp_path):  # noqa: F811
    trace, out = tmp_path / f"{MARKUP}.csv", tmp_path / "out"
    trace.write_text(as_csv(trips()))
    options = ("--timezone", "Europe/Lisbon", "--tasks", 10, "--drivers", "4,2", "--seeds", 2)

    answer = ridemarket_json("experiment", trace, "--out", out, *options)
    assert (answer["markets"], answer["resumed"], len(answer["findings"])) == (18, 0, 9)
    with (out / "results.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["algorithm"] for row in rows} == {*POLICIES, "greedy", "best", "exact"}
    assert all(float(row["profit"]) <= float(row["bound"]) + 1e-6 for row in rows)
    assert open_on_a_phone(page, out / "index.html") == len(list(out.glob("*.svg"))) == 9
    assert page.locator("h1").inner_text() == f"Dispatch evaluated on {trace.name}"

    files = {path: path.read_bytes() for path in out.glob("*.*")}
    again = ridemarket("experiment", trace, "--out", out, *options)
    assert "Resuming: 18 of 18 markets" in again.stderr
    assert "Fig. 6. More drivers bring more revenue." in again.stdout
    assert {path: path.read_bytes() for path in out.glob("*.*")} == files


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["compare", "city", "--report", "city/tasks.csv"], "could be a market's file"),
        (["experiment", "trips.csv", "--out", "out", "--drivers", "20-300"], "'20-300'"),
    ],
)
def test_bad_input_is_explained_and_leaves_nothing_behind(arguments, complaint, tmp_path):
    assert complaint in ridemarket(*arguments, status=2, cwd=tmp_path).stderr
    assert list(tmp_path.iterdir()) == []
