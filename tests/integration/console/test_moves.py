"""Ordered moves and their policy's scores, from decisions that are written out one by one."""

from msgspec.structs import replace
from playwright.sync_api import expect

from ridemarket import simulate
from ridemarket.dispatch.decisions import Cause, DriverMoved, MoveOrdered, TaskAssigned
from tests.support.books import store
from tests.support.builders import at_km, driver, market, minute, task


def day_with_moves():
    """`ana` is given a task half way through a move, and `bo`'s second order replaces the first."""
    shifts = market([], [driver("ana"), driver("bo")])
    opened, *accepted, _ = simulate(shifts).decisions
    hello, ride = task("hello"), task("t", published=5, start=12, pickup=6)
    terms = (minute(5), minute(6), 1.0, 8.0, 9.0, 2, 9.5, "bo", 7.0)
    rejected = simulate(market([hello], [])).decisions[1]
    return [
        replace(opened, opening=replace(opened.opening, policy="lookahead")),
        *accepted,
        replace(rejected, sequence=4, task_number=4),
        MoveOrdered(5, minute(0), "ana", at_km(0), at_km(10), minute(10), 10, 1.25),
        MoveOrdered(6, minute(0), "bo", at_km(0), at_km(-1), minute(1), 1, 0.5),
        MoveOrdered(7, minute(0), "bo", at_km(0), at_km(-20), minute(20), 20, 0.75),
        DriverMoved(8, minute(5), "ana", at_km(0), at_km(5), minute(0), 5, 1.0),
        TaskAssigned(9, minute(5), 9, ride, Cause.PUBLISHED, "ana", at_km(5), *terms),
    ]


def test_a_move_is_as_driven_once_it_has_ended_and_till_then_as_ordered(console, system, market_id):
    store(system, market_id, day_with_moves())
    drives = console.get("scene", market_id=market_id, start=minute(0), end=minute(30))["drives"]
    found = {(d["driver_id"], d["km"], d["cost"], d["expected_gain"]) for d in drives}
    assert found == {("ana", 5, 1.0, 1.25), ("bo", 20, None, 0.75)}


def test_the_page_shows_moves_and_what_later_rides_add_to_a_score(page, console, system, market_id):
    store(system, market_id, day_with_moves())
    page.goto(console.address_of(market_id, at=minute(2), task="t"))
    expect(page.locator("#count-moving")).to_have_text("2")
    expect(page.locator("#panel")).to_contain_text("Later rides+€1.50-€2.00")
    page.get_by_role("button", name="ana").first.click()
    expect(page.locator("#panel")).to_contain_text("5.0 km to wait elsewhere")
    expect(page.locator("#count-moving")).to_have_text("2")
    page.get_by_role("button", name="Back to live").click()
    expect(page.locator("#count-moving")).to_have_text("1")
    expect(page.locator("#profit")).to_contain_text("-€1.00")


def test_the_page_says_that_a_replanned_ride_with_no_score_was_traded(
    page, console, system, market_id
):
    *_, given = day = day_with_moves()
    unscored = dict.fromkeys(["candidates", "score", "runner_up_id", "runner_up_score"])
    traded = replace(given, sequence=10, cause=Cause.REPLANNED, driver_id="bo", **unscored)
    store(system, market_id, [*day, traded])
    page.goto(console.address_of(market_id, at=minute(5), task="t"))
    expect(page.locator("#panel")).to_contain_text("bo got it in a trade of rides")
