"""The trips that an experiment's markets are drawn from."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import polars as pl

from ridemarket.compiled import Floats
from ridemarket.errors import InputError, Problem
from ridemarket.market.settings import Settings
from ridemarket.reports.experiment.design import Design
from ridemarket.reports.wording import counted
from ridemarket.traces.building import build_market, uses_recorded_fares
from ridemarket.traces.trips.drops import STILL_IN
from ridemarket.traces.trips.options import TraceOptions
from ridemarket.traces.trips.reading import Trips

_LONGEST_DAY_S = 36 * 3600


@dataclass(frozen=True, kw_only=True)
class Pool:
    trips: Trips
    settings: Settings
    minutes: Floats
    km: Floats
    """With `minutes`, one for each usable trip."""
    has_recorded_fares: bool
    notes: list[str]
    """What was assumed, for the user to see."""

    @classmethod
    def of(cls, trips: Trips, trace: Path, options: TraceOptions, design: Design) -> Self:
        if not (options.day or options.start or options.end):
            trips = _within_one_day(trips)
        whole, _ = build_market(trips, replace(design.recipe, tasks=None, drivers=0))
        if not whole.tasks:
            message = "No row is a usable trip. `ridemarket import` lists the reason for each."
            raise InputError(Problem(message, trace.name))
        count = len(whole.tasks)
        notes = {
            f"With only {counted(count, 'usable trip')}, markets have fewer than the "
            f"{design.tasks:,} tasks asked for, and all seeds have the same.": count < design.tasks,
            "The trace has no drivers' ids, so shifts are drawn around the times of its trips.": (
                trips.rows["taxi_id"].count() == 0
            ),
            f"The trace names no currency, so it is {whole.settings.currency}. "
            "--currency sets one.": trips.currency is None,
        }
        return cls(
            trips=trips,
            settings=whole.settings,
            minutes=np.array([task.dropoff_by - task.pickup_by for task in whole.tasks]) / 60,
            km=np.array([task.ride_km for task in whole.tasks]),
            has_recorded_fares=uses_recorded_fares(trips, design.recipe),
            notes=[*trips.notes, *(note for note, applies in notes.items() if applies)],
        )


def _within_one_day(trips: Trips) -> Trips:
    """The paper samples one day. Spread over a month, tasks and shifts would seldom meet."""
    starts = trips.rows.filter(STILL_IN)["start"].to_numpy()
    if len(starts) == 0 or np.ptp(starts) <= _LONGEST_DAY_S:
        return trips
    moment = pl.from_epoch(pl.col("start").cast(pl.Int64)).dt.replace_time_zone("UTC")
    day = moment.dt.convert_time_zone(trips.timezone).dt.date()
    busiest = trips.rows.filter(STILL_IN).select(day.mode().min()).item()
    note = f"The trace covers several days, so the busiest is taken: {busiest}. --day sets another."
    return replace(trips, rows=trips.rows.filter(day == busiest), notes=[*trips.notes, note])
