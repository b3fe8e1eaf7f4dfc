"""From a trip file to a market folder."""

import hashlib
import os
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ridemarket.market.folder.writing import check_is_free, new_folder, write_files
from ridemarket.market.market import MAX_TASKS, Market
from ridemarket.traces.building import build_market, uses_recorded_fares
from ridemarket.traces.calibration import MAX_DETOUR_FACTOR
from ridemarket.traces.dropped_file import write_dropped
from ridemarket.traces.recipe import Recipe
from ridemarket.traces.trips.drops import Drop
from ridemarket.traces.trips.options import TraceOptions
from ridemarket.traces.trips.reading import MAX_TRIPS, Trips, read_trips


@dataclass(frozen=True, kw_only=True)
class Imported:
    market: Market
    layout: str
    rows: int
    """Each is either one of the market's tasks or counted in `dropped`."""
    dropped: dict[str, int]
    notes: list[str]
    """What was assumed, and the option that would say otherwise."""


def import_trace(
    trace: str | os.PathLike[str],
    folder: str | os.PathLike[str],
    options: TraceOptions | None = None,
    recipe: Recipe | None = None,
    *,
    progress: Callable[[float], object] = lambda share: None,
) -> Imported:
    """Write a market to a new folder. The same trace, options and seed give the same bytes."""
    trace, folder = Path(trace), Path(folder)
    options, recipe = options or TraceOptions(), recipe or Recipe()
    check_is_free(folder)
    max_trips = MAX_TASKS if recipe.tasks is None else MAX_TRIPS
    trips = read_trips(trace, options, max_trips=max_trips, progress=progress)
    market, dropped = build_market(trips, recipe)
    counts = dict(dropped["reason"].value_counts().iter_rows())
    counts[Drop.OUTSIDE_TIME_RANGE] = len(trips.lines_outside)
    imported = Imported(
        market=market,
        layout=trips.columns.layout.name,
        rows=len(trips.rows) + len(trips.lines_outside),
        dropped={reason.value: counts[reason] for reason in Drop if counts.get(reason)},
        notes=[*trips.notes, *_notes(trips, recipe, market)],
    )
    with new_folder(folder) as draft:
        write_files(market, draft, _provenance(trace, trips, options, recipe, imported))
        write_dropped(draft, dropped, trips.lines_outside)
    return imported


def _notes(trips: Trips, recipe: Recipe, market: Market) -> list[str]:
    count, currency = len(market.tasks), market.settings.currency
    notes = {
        "No row is a usable trip, so the market is empty.": count == 0 and recipe.tasks != 0,
        f"There are only {count:,} trips for --tasks to take.": count < (recipe.tasks or 0),
        "Distances are over three times the straight lines. Check them, or --distance-unit.": (
            market.settings.detour_factor == MAX_DETOUR_FACTOR
        ),
        f"The trace names no currency, so it is {currency}. --currency sets one.": (
            trips.currency is None
        ),
        f"Driving costs {recipe.cost_per_km:g} {currency} a km. --cost-per-km changes that.": (
            currency not in ("EUR", "USD", "GBP") and recipe.cost_per_km == Recipe().cost_per_km
        ),
    }
    return [note for note, applies in notes.items() if applies]


def _provenance(
    trace: Path, trips: Trips, options: TraceOptions, recipe: Recipe, imported: Imported
) -> dict[str, Any]:
    """Files go by name and digest, since their paths would differ from machine to machine."""
    prices = "recorded" if uses_recorded_fares(trips, recipe) else "formula"
    return {
        "command": "import",
        "trace": _identity(trace),
        "layout": imported.layout,
        "columns": {str(role): name for role, name in trips.columns.names.items()},
        "rows": imported.rows,
        "dropped": imported.dropped,
        "notes": imported.notes,
        "options": asdict(options) | {"columns": None, "zones": _identity(options.zones)},
        "recipe": asdict(recipe) | {"prices": prices},
    }


def _identity(path: Path | None) -> dict[str, str] | None:
    if path is None or not path.is_file():
        return None
    with path.open("rb") as file:
        return {"name": path.name, "sha256": hashlib.file_digest(file, "sha256").hexdigest()}
