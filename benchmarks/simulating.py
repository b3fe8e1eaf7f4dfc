"""`simulate` beside RidePy on a day of Porto. Loading and compiling are left out of both."""

import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path
from typing import Any

from benchmarks.measuring import heading, measure, reference, row
from ridemarket import Market, Point, read_market, simulate

RIDEPY = "ridepy==2.10.1"
RUNS = 5


def ridepy_python() -> Path:
    """RidePy brings Jupyter and a hundred other packages, so it gets an environment of its own."""
    folder = Path(sys.prefix, "ridepy")
    python = folder / "bin/python"
    if not python.exists():
        venv.create(folder, with_pip=True)
    if subprocess.run([python, "-m", "pip", "install", "--quiet", RIDEPY], check=False).returncode:
        sys.exit("RidePy builds with a C++ compiler and Boost's headers (Debian: libboost-dev).")
    return python


def for_ridepy(market: Market) -> dict[str, Any]:
    """On a flat map. RidePy has no shifts, so its fleet is the average number on shift."""
    start, centre = market.tasks[0].published_at, market.tasks[0].pickup
    on_shift = sum(driver.shift_end - driver.shift_start for driver in market.drivers) / 86_400

    def flat(point: Point) -> tuple[float, float]:
        east = (point.lon - centre.lon) * math.cos(math.radians(centre.lat))
        return 111.195 * east, 111.195 * (point.lat - centre.lat)

    return {
        "km_per_s": market.settings.speed_kmh / market.settings.detour_factor / 3600,
        "vehicles": [flat(driver.origin) for driver in market.drivers[: round(on_shift)]],
        "requests": [
            (task.published_at - start, task.pickup_by - start, *map(flat, ends))
            for task in market.tasks
            for ends in [(task.pickup, task.dropoff)]
        ],
    }


def main() -> None:
    market, python = read_market(reference("markets/porto-day")), ridepy_python()
    day, served = for_ridepy(market), simulate(market).served
    ours, theirs = [], []
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(day, file)
        file.flush()
        for _ in range(RUNS):
            rival = measure(
                python, Path(__file__).parent / "rivals/ridepy_day.py", file.name
            ).output
            theirs.append(len(market.tasks) / rival["seconds"])
            started_at = time.perf_counter()
            simulate(market)
            ours.append(len(market.tasks) / (time.perf_counter() - started_at))
    heading("Simulator", "Drivers", "Served", "Requests/s", "Times RidePy")
    for name, drivers, count, rates in (
        ("RidePy", len(day["vehicles"]), rival["served"], theirs),
        ("`simulate`", len(market.drivers), served, ours),
    ):
        rate = statistics.median(rates)
        row(name, drivers, f"{count:,}", f"{rate:,.0f}", f"{rate / statistics.median(theirs):.1f}")


if __name__ == "__main__":
    main()
