"""A plan's itineraries, for a spreadsheet and for a map."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ridemarket.market.evaluation import Evaluation
from ridemarket.market.settings import Settings
from ridemarket.reports.timetable import Row, timetable
from ridemarket.reports.whole_file import whole_file
from ridemarket.tables.formulas import text_cell


def write_itineraries_csv(
    plan: Evaluation, path: str | os.PathLike[str], settings: Settings | None = None
) -> None:
    """A row for each stop and each way home. Times are in the time zone of `settings`, or UTC."""
    with whole_file(Path(path)) as file:
        file.write(",".join(Row._fields) + "\n")
        for row in _rows(plan, settings):
            task_id = row.task_id and text_cell(row.task_id)
            cells = row._replace(driver_id=text_cell(row.driver_id), task_id=task_id)
            file.write(",".join(["" if cell is None else str(cell) for cell in cells]) + "\n")


def write_itineraries_geojson(
    plan: Evaluation, path: str | os.PathLike[str], settings: Settings | None = None
) -> None:
    """A line for each row of the CSV form, with that row as its properties (RFC 7946)."""
    with whole_file(Path(path)) as file:
        file.write('{"type":"FeatureCollection","features":[')
        for index, row in enumerate(_rows(plan, settings)):
            file.write((",\n" if index else "\n") + json.dumps(_feature(row)))
        file.write("\n]}\n")


def _rows(plan: Evaluation, settings: Settings | None) -> Iterator[Row]:
    timezone = (settings or Settings()).timezone
    for itinerary in plan.itineraries.values():
        yield from timetable(itinerary, timezone)


def _feature(row: Row) -> dict[str, Any]:
    properties = row._asdict()
    places = [
        (properties.pop(f"{name}_lon"), properties.pop(f"{name}_lat"))
        for name in ("from", "to", "dropoff")
    ]
    line = {"type": "LineString", "coordinates": places if row.kind == "task" else places[:2]}
    return {"type": "Feature", "geometry": line, "properties": properties}
