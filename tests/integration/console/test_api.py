"""The console as a script sees it."""

import json
import time
from contextlib import contextmanager
from dataclasses import replace

import httpx
import pytest

from ridemarket import generate_city, simulate
from ridemarket.dispatch.events import ShiftAnnounced, TaskPublished
from ridemarket_cli.deployment import monitor_address
from ridemarket_console import ledger
from ridemarket_console.comparisons import MAX_COMPARISONS
from ridemarket_console.readings import scene
from ridemarket_console.refusal import RefusalError
from ridemarket_runtime.database import Database
from tests.support.books import store
from tests.support.builders import NOON, driver, market, minute, task
from tests.support.live import open_market, published
from tests.support.system import eventually

CITY = {"market_id": "console-city"}


def store_events(system, market_id, *events):
    """A market that stays open."""
    engine = open_market()
    opening = simulate(market([], []), "nearest").decisions[0]
    store(system, market_id, [opening, *(d for event in events for d in engine.handle(event))])


def test_the_totals_after_the_last_scene_are_the_ledgers(console, system, city):
    after = console.get("market", **CITY)["latest_at"] + 1
    totals = console.get("scene", start=after, end=after, **CITY)["totals"]
    query = f"SELECT {', '.join(totals)} FROM ledger.market_summary WHERE market_id = :market_id"
    (summary,) = system.sql(query, **CITY)
    assert list(totals.values()) == pytest.approx(list(map(float, summary)))
    assert totals["profit"] == pytest.approx(city.profit)


def test_the_demand_chart_counts_every_task_once(console, city):
    bars = console.get("market", **CITY)["demand"]
    assert sum(bar["rejected"] for bar in bars) == len(city.rejections)
    assert sum(bar["assigned"] for bar in bars) == city.served + len(city.abandoned)


def test_tasks_that_share_an_id_are_told_apart_by_time(console, system, market_id):
    def request(name, hour, km=0):
        at = 60 * hour
        return published(name, published=at, start=at + 10, end=at + 20, pickup=km, price=10 + hour)

    events = [ShiftAnnounced(driver(end=3000))]
    for hour in (0, 12, 24):
        # The engine forgets an id only once enough requests agree that time has passed.
        events += [request(f"{hour}-{n}", hour, km=500) for n in range(6)]
        events += [request("near", hour), request("far", hour, km=500)]
    store_events(system, market_id, *events)
    for name in ("near", "far"):
        for hour in (0, 12, 24):
            found = console.get("task", market_id=market_id, task_id=name, at=minute(60 * hour))
            assert (found["price"], found["decided_at"]) == (10 + hour, minute(60 * hour))


def test_a_request_from_a_wrong_clock_does_not_stretch_the_day(console, system, market_id):
    years = 10 * 365 * 1440
    stray = published("stray", published=years, start=years + 10, end=years + 20)
    store_events(system, market_id, ShiftAnnounced(driver()), published("t", published=5), stray)
    found = console.get("market", market_id=market_id)
    assert (found["starts_at"], found["latest_at"]) == (minute(5), minute(5))


def test_a_market_in_real_time_moves_on_between_its_decisions(console, system, market_id):
    now = (time.time() - NOON) / 60
    request = task(published=now - 0.2, start=now + 10, end=now + 20)
    shift = driver(start=now - 60, end=now + 60)
    store_events(system, market_id, ShiftAnnounced(shift), TaskPublished(request))
    assert console.get("market", market_id=market_id)["latest_at"] >= minute(now) - 1


def test_search_takes_the_signs_of_sql_patterns_as_text(console, record, market_id):
    record(market([task("100%"), task("1000"), task("a_b"), task("axb")], [driver("D'100%")]))
    assert console.get("search", market_id=market_id, text="0%") == [
        {"kind": "task", "id": "100%"},
        {"kind": "driver", "id": "D'100%"},
    ]
    assert [m["id"] for m in console.get("search", market_id=market_id, text="A_")] == ["a_b"]


@pytest.mark.parametrize(
    ("route", "query", "status", "told"),
    [
        ("market", {"market_id": "'; --"}, 404, 'no market "\'; --"'),
        ("market", {}, 400, "market_id"),
        ("market", {"market_id": "a\0"}, 400, "market_id"),
        ("market", {"market_id": "a" * 201}, 400, "200"),
        ("task", CITY | {"task_id": "nope"}, 404, "no task 'nope'"),
        ("driver", CITY | {"driver_id": "nope"}, 404, "no driver 'nope'"),
        ("driver", CITY | {"driver_id": "d", "at": "nan"}, 400, "at"),
        ("scene", CITY | {"start": 0, "end": 86_400}, 400, "3,600 s"),
        ("nothing", {}, 404, "/api/nothing"),
    ],
)
def test_a_bad_request_is_told_what_is_wrong(console, city, route, query, status, told):
    response = console.http.get(f"api/{route}", params=query)
    assert response.status_code == status
    assert told in response.json()["error"]


def test_a_scene_of_too_many_rows_is_refused_and_not_cut_off(system, city, monkeypatch):
    monkeypatch.setattr(ledger, "MAX_ROWS", 1)
    monkeypatch.setattr(ledger, "_statement", ledger._statement.__wrapped__)
    midday = city.decisions[len(city.decisions) // 2].at
    with (
        pytest.raises(RefusalError, match="more than the console shows"),
        ledger.Ledger(Database(system.environment)).snapshot(CITY["market_id"]) as snapshot,
    ):
        scene(snapshot, midday, midday + 3600)


def test_requests_are_counted_by_route(console):
    console.get("markets")
    address = monitor_address(console.stack, "console")
    exported = httpx.get(f"http://{address}/metrics", trust_env=False).text
    assert 'ridemarket_console_requests_total{route="/api/markets",status="200"}' in exported
    assert 'ridemarket_console_request_duration_seconds_count{route="/api/markets"}' in exported


@contextmanager
def comparing(console, market_id):
    with console.http.stream("POST", "api/comparison", params={"market_id": market_id}) as response:
        yield map(json.loads, response.iter_lines())


@pytest.fixture(scope="module")
def slow_to_plan(system):
    """Drivers of mixed speeds and costs keep the gap open."""
    city = generate_city(1500, 60)
    drivers = [
        replace(each, speed_kmh=15 + n % 7 * 6, cost_per_km=n % 5 / 10)
        for n, each in enumerate(city.drivers)
    ]
    day = simulate(replace(city, drivers=drivers))
    store(system, "console-slow", day.decisions, per_transaction=10_000)
    return "console-slow"


def test_a_comparison_that_is_stopped_gives_its_best_so_far(console, slow_to_plan):
    with comparing(console, slow_to_plan) as updates:
        job, progress = next(updates)["job"], next(updates)["progress"]
        console.http.delete("api/comparison", params={"job_id": job["job_id"]}).raise_for_status()
        *_, last = updates
    result = last["result"]
    assert result["cut_short"]
    assert progress["value"] - 1e-6 <= result["plan"]["profit"] <= result["bound"]


def test_comparisons_are_limited_and_one_that_is_left_stops(console, system, slow_to_plan):
    def is_optimizer_idle():
        address = monitor_address(system.stack, "optimizer")
        exported = httpx.get(f"http://{address}/metrics", trust_env=False).text
        return "ridemarket_optimizer_running_calls 0.0" in exported

    with comparing(console, slow_to_plan) as first, comparing(console, slow_to_plan) as second:
        assert ["job" in next(each) for each in (first, second)] == [True] * MAX_COMPARISONS
        with comparing(console, slow_to_plan) as third:
            assert "2 comparisons are running" in next(third)["error"]
    eventually(is_optimizer_idle, timeout_s=20)
    with comparing(console, slow_to_plan) as later:
        assert "job" in next(later)
