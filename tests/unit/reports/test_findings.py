from types import SimpleNamespace

import numpy as np
import pytest

from ridemarket.reports.experiment.design import Design, Study
from ridemarket.reports.experiment.findings import Case, Verdict, findings, judge
from ridemarket.reports.experiment.results import Results
from ridemarket.reports.experiment.tails import Tail
from ridemarket.reports.experiment.trial import Score, Trial

DESIGN = Design(fleets=[1, 4, 9], seeds=2)


def results_where(profit):
    """`profit(cell, algorithm)` is also the revenue, and the number of tasks served."""

    def trial(cell):
        profits = {name: profit(cell, name) for name in ("greedy", "max-margin", "nearest")}
        scores = {
            name: Score(profit=each, revenue=each, served=each, empty_km=0, cut_short=False)
            for name, each in profits.items()
        }
        return Trial(tasks=1000, drivers=cell.drivers, lp_bound=1000, bound=1000, scores=scores)

    lengths = 1 + np.random.default_rng(0).pareto(2, 2000)
    return Results(
        trace_name="trips.csv",
        pool=SimpleNamespace(minutes=lengths, km=lengths),
        design=DESIGN,
        trials={cell: trial(cell) for cell in DESIGN.cells},
        resumed=0,
    )


def as_in_the_paper(cell, name):
    skill = {"greedy": 100, "max-margin": 80, "nearest": 60}[name]
    return skill * cell.drivers**0.5 + (cell.study is Study.HITCHHIKING) + 2 * cell.seed


def test_results_like_the_papers_bear_out_every_finding():
    assert {finding.verdict for finding in findings(results_where(as_in_the_paper))} == {"holds"}


def test_a_finding_names_where_it_fails():
    def with_greedy_overtaken(cell, name):
        return as_in_the_paper(cell, name) - 70 * (name == "greedy" and cell.drivers == 9)

    (doubted,) = (f for f in findings(results_where(with_greedy_overtaken)) if f.verdict != "holds")
    assert doubted[1:] == (
        "The offline greedy earns more than max-margin and nearest.",
        "not always",
        "True in 4 of 6 comparisons. False for hitchhiking with 9 drivers; "
        "for home-work-home with 9 drivers. Every seed agrees.",
    )


@pytest.mark.parametrize(
    ("leads", "verdict", "ending"),
    [
        ([[1, 1], [0, 0]], Verdict.HOLDS, "True in 1 of 1 comparison."),
        ([[1, 1], [1, -3]], Verdict.NOT_ALWAYS, "so this may be chance."),
        (
            [[1, 1], [1, -3], [-1, -1]],
            Verdict.FAILS,
            "at 1 and 2. Every seed agrees on 1 of these 2.",
        ),
        ([[-1]], Verdict.FAILS, "False at 0."),
        ([[0], []], Verdict.UNTESTED, "too little data to tell."),
    ],
)
def test_a_verdict_goes_by_the_means_and_owns_up_to_the_noise(leads, verdict, ending):
    given, evidence = judge(Case("at {}", str(n), each) for n, each in enumerate(leads))
    assert given is verdict
    assert evidence.endswith(ending)


def test_the_spread_leaves_out_a_seed_whose_ratio_is_undefined():
    results = results_where(lambda cell, name: 500 * cell.seed)
    where = Study.HITCHHIKING, "greedy", 4
    assert results.spread("performance_ratio", *where) == (1, 2, None, 2, 2)
    assert results.spread("profit", *where) == (2, 250, pytest.approx(353.553, abs=1e-3), 0, 500)


def test_a_power_law_and_a_lognormal_are_told_apart():
    draw = np.random.default_rng(0)
    power_law = Tail.of(1 + draw.pareto(2, 20_000), 0.5)
    assert power_law.exponent == pytest.approx(3, abs=0.05)
    assert (
        power_law.power_law_advantage
        > 0
        > Tail.of(draw.lognormal(2, 1, 20_000), 0.5).power_law_advantage
    )


@pytest.mark.parametrize("values", [np.arange(60.0), np.ones(500), np.zeros(500)])
def test_no_law_is_fitted_to_trips_that_are_few_or_alike(values):
    assert Tail.of(values, 0.5) is None
