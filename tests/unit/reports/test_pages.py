import base64
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from ridemarket.reports.comparison.data import comparison_json
from ridemarket.reports.comparison.page import write_comparison
from ridemarket.reports.comparison.running import compare
from ridemarket.reports.pages.chart import draw
from ridemarket.reports.pages.looks import looks_of
from tests.support.builders import driver, market, task


def page_of(comparison, tmp_path):
    write_comparison(comparison, "city", tmp_path / "page.html")
    return (tmp_path / "page.html").read_text()


def texts_of(svg):
    return [element.text for element in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_a_policys_name_stays_text_in_the_page_and_its_charts(tmp_path):
    name = "_$\\x$ <i>&出租车"
    comparison = compare(market([task(), task("lost", pickup=50)], [driver()]))
    outcomes = [replace(comparison.outcomes[0], name=name), comparison.outcomes[-1]]
    html = page_of(replace(comparison, outcomes=outcomes), tmp_path)
    charts = [texts_of(base64.b64decode(data)) for data in re.findall('base64,([^"]+)', html)]
    assert "<i>" not in html
    # The four totals, the earnings, and the legend of the hours.
    assert sum(name in texts for texts in charts) == 6


@pytest.mark.parametrize(
    ("city", "reason"),
    [
        (market([], []), "no tasks"),
        (market([], [driver()]), "no tasks"),
        (market([task()], []), "no drivers"),
        (market([task(price=0)], [driver()]), "no task that a driver can serve at a profit"),
    ],
)
def test_a_market_where_nothing_can_be_earned_says_why(city, reason, tmp_path):
    comparison = compare(city)
    assert f"{reason}.</p>" in page_of(comparison, tmp_path)
    results = comparison_json(comparison)["results"]
    assert {result["share_of_bound"] for result in results.values()} == {None}


def test_a_chart_has_the_same_bytes_every_time():
    first, second = (draw("Title", lambda axes: axes.plot([1, 2], "o-")) for _ in range(2))
    assert first.svg == second.svg


def test_lines_can_be_told_apart_without_colour():
    names = ["nearest", "max-margin", "lookahead", "lookahead with history", "mine", "yours"]
    looks = looks_of([*names, "greedy", "by-value", "best", "exact"])
    assert len({look.marker for look in looks.values()}) == len(looks)
