"""A small clean trace of Lisbon, to be dirtied and re-saved."""

import csv
import io
import itertools
import json
from datetime import datetime, timedelta

from ridemarket import Recipe, TraceOptions, import_trace

_folders = itertools.count()


def trip(number, **changes):
    start = datetime(2024, 5, 14, 8) + timedelta(minutes=7 * number)
    return {
        "trip_id": f"r{number:03}",
        "taxi_id": f"táxi {number % 5}",
        "pickup_time": str(start),
        "dropoff_time": str(start + timedelta(minutes=10)),
        "pickup_lat": f"{38.71 + number / 1000:.4f}",
        "pickup_lon": "-9.1412",
        "dropoff_lat": f"{38.74 + number / 1000:.4f}",
        "dropoff_lon": "-9.1412",
        "distance_km": "5.0",
        "fare": f"{8 + number / 4:.2f}",
    } | changes


def trips(count=20):
    return [trip(number) for number in range(count)]


def as_csv(rows, **dialect):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n", **dialect)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def porto(*tracks):
    return [
        {"TRIP_ID": n, "TAXI_ID": n, "TIMESTAMP": 1372636858 + n, "POLYLINE": json.dumps(track)}
        for n, track in enumerate(tracks)
    ]


def imported(tmp_path, content, recipe=None, **options):
    """`content` is rows, text or bytes. Returns the result and the market's folder."""
    content = as_csv(content) if isinstance(content, list) else content
    path, folder = tmp_path / "trips.csv", tmp_path / f"market{next(_folders)}"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    options = TraceOptions(**{"timezone": "Europe/Lisbon"} | options)
    result = import_trace(path, folder, options, Recipe(**recipe or {}))
    assert result.rows == len(result.market.tasks) + sum(result.dropped.values())
    return result, folder


def market_of(*arguments, **options):
    return imported(*arguments, **options)[0].market


def dropped_rows(folder):
    with (folder / "dropped.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
