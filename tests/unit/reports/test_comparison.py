from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from ridemarket import InputError, Limits, Market, Point, generate_city, simulate, solve
from ridemarket.dispatch.policies import POLICIES
from ridemarket.planning import exact
from ridemarket.reports.comparison import tables
from ridemarket.reports.comparison.earnings import EarningsSpread
from ridemarket.reports.comparison.grid import Grid
from ridemarket.reports.comparison.hours import Hours
from ridemarket.reports.comparison.running import compare
from ridemarket.reports.comparison.timelines import MOST_DRIVERS, Window
from ridemarket.reports.comparison.workdays import Stretch, workdays_of
from ridemarket.reports.wording import money
from tests.support.builders import NOON, SETTINGS, driver, market, minute, random_market, task


def task_at(task_id, start, **more):
    return task(task_id, published=start - 10, start=start, end=start + 10, **more)


def market_with_pickups(timezone, *local_times):
    moments = [datetime.fromisoformat(text) for text in local_times]
    times = [m.replace(tzinfo=m.tzinfo or ZoneInfo(timezone)).timestamp() for m in moments]
    tasks = [task_at(f"t{n}", (time - NOON) / 60) for n, time in enumerate(times)]
    return Market(tasks, [], replace(SETTINGS, timezone=timezone))


def test_every_policy_and_method_is_set_against_the_lowest_bound():
    city = random_market(3, tasks=12, drivers=4)
    comparison = compare(city)
    outcomes = {outcome.name: outcome for outcome in comparison.outcomes}
    assert list(outcomes) == [*POLICIES, "greedy", "by-value", "best", "exact"]
    assert outcomes["nearest"].result.profit == simulate(city, "nearest").profit
    assert comparison.share_of_bound(outcomes["exact"]) == pytest.approx(1)
    assert all(o.result.served + len(o.lost) == 12 for o in outcomes.values())


def test_history_adds_a_row_for_lookahead_as_it_does_with_those_days():
    today, yesterday = (generate_city(tasks=60, drivers=4, seed=seed) for seed in (1, 2))
    outcomes = compare(today, Limits(iterations=0), history=[yesterday]).outcomes
    profits = {outcome.name: outcome.result.profit for outcome in outcomes}
    informed = simulate(today, "lookahead", history=[yesterday]).profit
    assert profits["lookahead with history"] == informed != profits["lookahead"]


def test_exact_is_left_out_of_a_large_market_with_a_note(monkeypatch):
    monkeypatch.setattr(exact, "MAX_ARCS", 0)
    comparison = compare(random_market(3))
    assert comparison.outcomes[-1].name == "best"
    assert comparison.notes == ["The method exact is left out, as the market is too large for it."]


def test_a_policy_may_not_take_the_name_of_an_offline_method(monkeypatch):
    monkeypatch.setitem(POLICIES, "greedy", POLICIES["nearest"])
    with pytest.raises(InputError, match="'greedy' has the name of an offline method"):
        compare(random_market(3))


def test_a_plan_that_was_cut_short_is_marked_in_the_table():
    comparison = compare(random_market(3, tasks=30, drivers=8), Limits(time_limit_s=1e-9))
    assert "greedy (cut short)" in [row[0] for row in tables.totals(comparison).rows]
    assert "Raise --time-limit" in comparison.notes[-1]


@pytest.mark.parametrize(
    ("amount", "currency", "text"),
    [
        (1234.567, "EUR", "1,234.57"),
        (1234.567, "JPY", "1,235"),
        (1234.5674, "KWD", "1,234.567"),
        (1234.567, "QQQ", "1,234.57"),
        (-1e-12, "EUR", "0.00"),
    ],
)
def test_amounts_have_the_decimals_of_their_currency(amount, currency, text):
    assert money(amount, currency) == text


@pytest.mark.parametrize("seed", range(8))
def test_drivers_earnings_add_up_to_the_profit_and_the_moves_repaid(seed):
    city = random_market(seed, tasks=25, drivers=5, hindsight=True)
    for result in (*(simulate(city, policy) for policy in POLICIES), solve(city, "greedy")):
        stretches = [each for day in workdays_of(city, result).values() for each in day]
        repaid = sum(getattr(d, "cost", 0) for d in getattr(result, "decisions", ()))
        assert sum(each.profit for each in stretches) == pytest.approx(result.profit + repaid)
        assert sum(each.kind == "ride" for each in stretches) == result.served


def test_a_dispatched_driver_sets_out_only_once_the_task_is_known():
    city = market([task_at("t", 60, pickup=4)], [driver()])
    approach, ride = workdays_of(city, simulate(city, "nearest"))["d"]
    assert approach[:3] == ("approach", minute(50), pytest.approx(minute(54), abs=0.01))
    assert ride[:4] == ("ride", minute(60), minute(70), "t")


def test_the_way_to_a_cancelled_task_is_drawn_as_a_move():
    city = market([task_at("t", 30, pickup=8, cancelled_at=minute(23))], [driver()])
    workdays = workdays_of(city, simulate(city, "nearest"))
    _shift, move = Window(city).rows(workdays)["d"]
    assert move[:3] == ("move", pytest.approx(20 / 60), pytest.approx(3 / 60, abs=1e-4))


@pytest.mark.parametrize(
    ("profits", "gini", "idle_share"),
    [([5, 5, 5, 5], 0, 0), ([0, 0, 8, 0], 0.75, 0.75), ([3, 1], 0.25, 0), ([0, 0], None, 1)],
)
def test_the_spread_of_earnings_counts_idle_drivers(profits, gini, idle_share):
    days = {n: [Stretch("ride", 0, 1, "t", p)] if p else [] for n, p in enumerate(profits)}
    spread = EarningsSpread.of(days)
    assert (spread.gini, spread.idle_share) == (gini, idle_share)


def test_hours_follow_the_local_clock_where_it_is_half_an_hour_off():
    hours = Hours(
        market_with_pickups(
            "Asia/Kolkata", "2024-05-01 23:10", "2024-05-01 23:50", "2024-05-02 01:05"
        )
    )
    assert hours.labels == ["23:00", "00:00", "01:00"]
    assert (hours.count(), hours.count(without={"t0"})) == ([2, 0, 1], [1, 0, 1])


def test_an_hour_that_the_clock_repeats_is_shown_twice():
    hours = Hours(
        market_with_pickups("Europe/Lisbon", "2024-10-27 01:30+01:00", "2024-10-27 01:30+00:00")
    )
    assert (hours.labels, hours.count()) == (["01:00", "01:00"], [1, 1])


def test_the_days_of_a_long_market_are_added_together():
    hours = Hours(market_with_pickups("America/Chicago", "2024-01-01 08:10", "2024-07-01 08:50"))
    assert hours.is_folded
    assert hours.count() == [0] * 8 + [2] + [0] * 15


def test_one_far_off_pickup_does_not_shrink_the_map():
    grid = Grid([*(task(f"t{n}", pickup=n / 30) for n in range(300)), task("far", pickup=900)])
    assert (grid.outside, grid.side_km) == (1, pytest.approx(11, abs=0.2))
    assert grid.count({"t0", "far"})[:, :2].sum() == 1


def test_a_map_may_lie_across_the_180th_meridian():
    pickups = {"west": Point(-16.8, 179.99), "east": Point(-16.8, -179.97)}
    grid = Grid([replace(task(name), pickup=pickup) for name, pickup in pickups.items()])
    assert grid.side_km < 5
    assert grid.centre == pytest.approx((-16.8, -179.99))
    assert grid.count({"east"})[:, -1].sum() == 1


def test_timelines_show_a_few_drivers_who_work_in_the_busiest_hours():
    tasks = [task_at(f"t{start}", start) for start in (10, 3010, 3020, 3030)]
    drivers = [driver(f"early{n}") for n in range(50)]
    drivers += [driver(f"late{n}", start=2900, end=3400) for n in range(50)]
    window = Window(market(tasks, drivers))
    assert (window.start, window.end) == (minute(3000), minute(3060))
    assert [each.driver_id[:4] for each in window.drivers] == ["late"] * MOST_DRIVERS
