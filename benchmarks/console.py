"""The console's frame times with 2,500 drivers on the map, beside 250."""

import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

import ridemarket
from benchmarks.live_system import servers
from benchmarks.measuring import RIDEMARKET, heading, row
from ridemarket_cli.deployment import console_url, start_services
from ridemarket_stack import LocalStack

FLEETS = (250, 2500)
REPLAY_SPEED = 120
SAMPLE_S = 10

_FRAME_GAPS = """(seconds) => new Promise((resolve) => {
    const starts = [];
    requestAnimationFrame(function frame(now) {
        starts.push(now);
        if (now - starts[0] < 1000 * seconds) requestAnimationFrame(frame);
        else resolve(starts.slice(1).map((start, n) => start - starts[n]));
    });
})"""
_KEEP_DRAGGING = """() => {
    const send = (type, clientX) => document.getElementById("map").dispatchEvent(
        new MouseEvent(type, { bubbles: true, buttons: 1, clientX, clientY: 400 }));
    send("mousedown", 500);
    requestAnimationFrame(function frame(now) {
        send("mousemove", 500 + 150 * Math.sin(now / 500));
        requestAnimationFrame(frame);
    });
}"""
_SCENE_TIMES = """performance.getEntriesByType("resource")
    .filter(({ name }) => name.includes("api/scene")).map(({ duration }) => duration)"""


def rush_hour(drivers: int) -> ridemarket.Market:
    """The whole fleet is on shift throughout, with about two requests for each driver."""
    city = ridemarket.generate_city(tasks=25 * drivers, drivers=drivers)
    start = 3600 * statistics.mode(task.published_at // 3600 for task in city.tasks)
    tasks = [task for task in city.tasks if 0 <= task.published_at - start < 3600]
    fleet = [replace(each, shift_start=start, shift_end=start + 7200) for each in city.drivers]
    return ridemarket.Market(tasks, fleet, city.settings)


def sample(page: Page, drivers: int, doing: str) -> None:
    page.evaluate("performance.clearResourceTimings()")
    # The page's own thread time, which other load on the machine does not add to.
    devtools = page.context.new_cdp_session(page)
    devtools.send("Performance.enable", {"timeDomain": "threadTicks"})
    gaps_ms = page.evaluate(_FRAME_GAPS, SAMPLE_S)
    spent = {m["name"]: m["value"] for m in devtools.send("Performance.getMetrics")["metrics"]}
    devtools.detach()
    scenes_ms = page.evaluate(_SCENE_TIMES)
    row(
        f"{drivers:,}",
        doing,
        f"{1000 / statistics.mean(gaps_ms):.0f}",
        f"{1000 * spent['TaskDuration'] / len(gaps_ms):.1f} ms",
        f"{statistics.quantiles(gaps_ms, n=20)[-1]:.0f} ms",
        f"{statistics.median(scenes_ms):.0f} ms" if scenes_ms else "",
    )


def watch(page: Page, url: str, variables: dict[str, str], folder: Path, drivers: int) -> None:
    market = rush_hour(drivers)
    ridemarket.write_market(market, folder)
    replay = [RIDEMARKET, "replay", str(folder), "--market-id", folder.name]
    replay += ["--speed", str(REPLAY_SPEED), "--location-interval", "0"]
    with subprocess.Popen(replay, env=variables, stdout=sys.stderr):
        page.goto(f"{url}?market={folder.name}")
        expect(page.locator("#standing")).to_have_text("Open", timeout=60_000)
        page.wait_for_timeout(1000 * 1800 / REPLAY_SPEED)  # Until most drivers are on the road.
        sample(page, drivers, "Following a live replay")
    page.goto(f"{url}?market={folder.name}&at={market.drivers[0].shift_start + 1500}")
    page.locator("#feed .row").first.wait_for()
    page.get_by_role("button", name="Play", exact=True).click()
    sample(page, drivers, "Playing the past")
    page.evaluate(_KEEP_DRAGGING)
    sample(page, drivers, "Dragging the map meanwhile")


def main() -> None:
    if not (chromium := shutil.which("chromium")):
        sys.exit("This benchmark needs `chromium` on PATH.")
    with (
        servers() as environment,
        tempfile.TemporaryDirectory() as folder,
        LocalStack(Path(folder, "stack")) as stack,
        sync_playwright() as playwright,
    ):
        start_services(stack, environment, ["dispatcher", "ledger", "console"])
        stack.wait_until_ready()
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        url, variables = console_url(stack, environment), environment.variables()
        heading(
            "Drivers", "Doing", "Frames a second", "CPU a frame", "p95 between frames", "A scene"
        )
        for drivers in FLEETS:
            watch(page, url, variables, Path(folder, f"fleet-{drivers}"), drivers)


if __name__ == "__main__":
    main()
