"""The console in Chromium."""

import math
import os
import re
import signal

import pytest
from playwright.sync_api import expect

from ridemarket import Mishaps, generate_city, simulate, solve
from ridemarket.dispatch.decisions import Answer, Cause, ShiftAccepted, TaskAssigned
from ridemarket.market.reasons import Reason
from ridemarket.playback.script import opening_of
from ridemarket_replayer.replay import replay
from tests.support.books import store
from tests.support.builders import driver, market, minute, task

CHOICE = market(
    [task("near", pickup=1, dropoff=5), task("far", published=1, pickup=50, dropoff=55)],
    [driver("ana", origin=0), driver("bo", origin=3, destination=5), driver("cy", origin=30)],
)


def euros(amount):
    return f"€{amount:,.2f}"


def find(page, text):
    page.get_by_role("searchbox").fill(text)
    page.keyboard.press("Enter")


def cells(page, label):
    return page.get_by_role("row").filter(has=page.get_by_role("rowheader", name=label, exact=True))


def test_the_page_follows_a_real_replay_to_the_ledgers_totals(page, console, system, market_id):
    city, looks = generate_city(150, 25), []
    page.watch.tolerate("404.*api/market")
    page.goto(console.address_of(market_id))
    expect(page.get_by_text("No such market yet")).to_be_visible()

    def look_in_mid_day(published):
        """The replay waits meanwhile."""
        if published >= 75 and not looks:
            expect(page.locator("#standing")).to_have_text("Open")
            expect(page.locator("#follow")).to_have_text("● Live")
            expect(page.locator("#served")).to_contain_text("%")
            expect(page.locator("#lag")).to_contain_text("keeping up")
            looks.append(published)

    opening = opening_of(city, "max-margin", "profit", None)
    pace = {"speed": 100_000, "location_interval_s": 0, "progress": look_in_mid_day}
    replay(system.broker, city, market_id, opening=opening, mishaps=Mishaps(), **pace)
    assert looks[0] < 150

    day = simulate(city)
    expect(page.locator("#standing")).to_have_text("Closed")
    expect(page.locator("#served")).to_contain_text(f"{day.served} of 150 requests")
    expect(page.locator("#profit")).to_contain_text(euros(day.profit))
    expect(page.locator("#empty-km")).to_contain_text(f"{day.empty_km:,.0f} km")

    page.get_by_role("button", name="Replay its busiest time").click()
    expect(page.locator("#count-carrying")).to_have_text(re.compile("[1-9]"))
    expect(page.locator("#profit")).not_to_contain_text(euros(day.profit))


_PLACES = """async ([market_id, moments]) => {
    const { Scenes } = await import("./js/scenes.js");
    const scenes = new Scenes({ market_id, last_sequence: 0 });
    const places = [];
    for (const [time, id] of moments) {
        places.push((await scenes.fetch(time)).driversAt(time).find((d) => d.id === id).place);
    }
    return places;
}"""


def test_drivers_are_drawn_where_the_engine_had_them(page, console, city):
    starts = {d.driver.shift_start for d in city.decisions if isinstance(d, ShiftAccepted)}
    answers = {d.task.task_id: d for d in city.decisions if isinstance(d, Answer)}.values()
    departures = [d for d in answers if isinstance(d, TaskAssigned) and d.departs_at not in starts]
    departures = sorted(departures, key=lambda d: d.departs_at)[20:120]
    page.goto(console.address_of("console-city"))
    # Just before setting out, a driver's place follows from all that they did earlier.
    moments = [(d.departs_at - 0.001, d.driver_id) for d in departures]
    places = page.evaluate(_PLACES, ["console-city", moments])
    assert max(map(math.dist, places, (d.departs_from for d in departures))) < 1e-5


def test_scrubbing_back_shows_the_fleet_and_the_totals_of_that_time(
    page, console, record, market_id
):
    record(CHOICE)
    page.goto(console.address_of(market_id))
    expect(page.locator("#served")).to_contain_text("1 of 2 requests")
    for at, state in ((2, "fetching"), (15, "carrying")):
        page.get_by_role("slider").fill(f"{minute(at):.0f}")
        expect(page.locator("#clock")).to_have_text(f"12:{at:02}:00")
        expect(page.locator(f"#count-{state}")).to_have_text("1")
        expect(page.locator("#count-rejected")).to_have_text("1" if at < 11 else "0")
        expect(page.locator("#served")).to_contain_text("0 of 1 request")
    expect(page).to_have_url(console.address_of(market_id, at=int(minute(15))))


@pytest.mark.parametrize(
    ("policy", "verdict", "label", "figures"),
    [
        ("max-margin", "bo gains most from it, of the 2 drivers", "Margin", "€9.60€9.00"),
        ("nearest", "ana can be at the pickup first", "Time to spare", "9 min8 min"),
    ],
)
def test_a_task_says_why_its_driver_was_chosen(
    page, console, record, market_id, policy, verdict, label, figures
):
    record(CHOICE, policy)
    page.goto(console.address_of(market_id, task="near"))
    expect(page.locator("#panel")).to_contain_text(verdict)
    expect(cells(page, label)).to_have_text(label + figures)


def test_a_rejected_task_says_why_and_leads_to_the_nearest_driver(page, console, record, market_id):
    record(CHOICE)
    page.goto(console.address_of(market_id))
    page.get_by_role("button", name="No driver in reach").click()
    expect(page.locator("#panel")).to_contain_text("Nobody on shift could be at the pickup in time")
    expect(cells(page, "Away, as the crow flies")).to_contain_text("20.0 km")
    cells(page, "The nearest of them").get_by_role("button").click()
    expect(page.locator("#panel-title")).to_have_text("Driver cy")
    expect(page.locator("#panel")).to_contain_text("No task so far")


def test_every_reason_and_cause_has_its_words(page, console):
    page.goto(console.url)
    unworded = page.evaluate(
        """async ([reasons, causes]) => {
            const { reasonInWords, CAUSES } = await import("./js/words.js");
            return [...reasons.filter((code) => reasonInWords(code).full === code),
                    ...causes.filter((code) => !(code in CAUSES))];
        }""",
        [list(map(str, Reason)), list(map(str, Cause))],
    )
    # Only a plan gives the first two, and a first answer needs no excuse.
    assert set(unworded) == {"CANCELLED", "DRIVERS_BUSY", "PUBLISHED"}


def test_a_click_on_a_driver_shows_their_day_and_earnings(page, console, record, market_id):
    record(market([task("t", pickup=-1, dropoff=1, price=12.5)], [driver("ana")]))
    # Half way through the ride, which is the middle of the map.
    page.goto(console.address_of(market_id, at=minute(15)))
    expect(page.locator("#count-carrying")).to_have_text("1")
    expect(page.locator(".leaflet-control-scale")).to_contain_text("m")
    page.locator("#map").click()
    expect(page.locator("#panel-title")).to_have_text("Driver ana")
    expect(page.locator("#panel")).to_contain_text("€12.50 earned")
    expect(cells(page, "Profit, after driving costs")).to_contain_text("€12.10")
    expect(page.locator("#panel .row")).to_contain_text("12:10 · Served")


def test_the_comparison_shows_the_plan_the_bound_and_the_gap(page, console, record, market_id):
    small = generate_city(40, 6)
    live, plan = record(small), solve(small, "exact")
    page.goto(console.address_of(market_id))
    page.get_by_role("button", name="Compare with the best possible").click()
    expect(page.locator(".meter.live")).to_contain_text(euros(live.profit), timeout=150_000)
    expect(page.locator(".meter.plan")).to_contain_text(euros(plan.profit))
    expect(page.locator(".headline")).to_have_text(f"Live made {live.profit / plan.profit:.1%}")


def test_ids_that_hold_markup_stay_text(page, console, system, market_id):
    nasty = "<img src=x onerror=alert(1)>/../'\"&amp;%2F#?:a"
    ids = {kind: f"{kind} {nasty}" for kind in (market_id, "task", "driver", "rival")}
    day = simulate(market([task(ids["task"])], [driver(ids["driver"]), driver(ids["rival"])]))
    store(system, ids[market_id], day.decisions)

    page.goto(console.url)
    page.locator("#picker summary").click()
    with page.expect_navigation():
        page.get_by_role("link", name=ids[market_id]).click()
    expect(page.locator("#picked")).to_have_text(ids[market_id])
    expect(page.locator("#feed")).to_contain_text(f"to driver {ids['driver']}")
    find(page, ids["task"])
    expect(page.locator("#panel-title")).to_have_text(f"Task {ids['task']}")
    page.get_by_role("button", name=ids["rival"]).click()
    page.reload()
    expect(page.locator("#panel-title")).to_have_text(f"Driver {ids['rival']}")
    expect(page.locator("#panel")).to_contain_text("No task so far")
    assert page.locator("img").count() == 1


def test_the_keyboard_alone_scrubs_opens_a_task_and_comes_back(page, console, record, market_id):
    def tab_to(selector):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.locator(f"{selector}:focus").count():
                return
        pytest.fail(f"Tab never reaches {selector}")

    record(CHOICE)
    page.goto(console.address_of(market_id))
    expect(page.locator("#feed .row")).to_have_count(2)
    tab_to("#scrubber")
    page.keyboard.press("Home")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#clock")).to_have_text("12:00:04")
    tab_to("#feed .row")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Task near")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.locator("#feed .row").first).to_be_focused()


def test_a_phone_needs_no_sideways_scrolling(page, console, record, market_id):
    record(market([task("t" * 200)], [driver("d" * 200)]))
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(console.address_of(market_id, task="t" * 200))
    expect(page.get_by_text("Why this driver")).to_be_attached()
    expect(page.get_by_role("button", name="Close")).to_be_in_viewport()
    expect(page.locator("#map")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("#panel").evaluate("panel => panel.scrollWidth") == 360


def test_the_page_says_when_the_console_is_gone_and_recovers(page, console, system, market_id):
    decisions = simulate(CHOICE).decisions
    store(system, market_id, decisions[:-1])
    page.watch.tolerate("net::ERR_")
    page.goto(console.address_of(market_id))
    expect(page.locator("#served")).to_contain_text("1 of 2 requests")

    os.kill(console.stack.pid("console"), signal.SIGKILL)
    expect(page.locator("#standing")).to_have_text("Disconnected")
    expect(page.get_by_role("alert")).to_contain_text("showing what was last known")
    store(system, market_id, decisions)
    expect(page.locator("#standing")).to_have_text("Closed")
    expect(page.locator("#trouble")).to_be_hidden()
