"""Runs an experiment, or what is left of one."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from ridemarket.reports.experiment.design import Design
from ridemarket.reports.experiment.pool import Pool
from ridemarket.reports.experiment.results import Results
from ridemarket.reports.experiment.store import Store, settings_of
from ridemarket.reports.experiment.trial import run_trial
from ridemarket.reports.wording import counted
from ridemarket.traces.building import build_market
from ridemarket.traces.trips.options import TraceOptions
from ridemarket.traces.trips.reading import read_trips

Stage = Callable[[str, float], AbstractContextManager[Callable[[float], object]]]
"""Given a stage's label and size, yields the function to call with how much of it is done."""


def run_experiment(
    trace: Path,
    folder: Path,
    options: TraceOptions,
    design: Design,
    *,
    stage: Stage = lambda label, total: nullcontext(lambda done: None),
    tell: Callable[[str], object] = lambda note: None,
) -> Results:
    """`tell` hears what was assumed before the long work starts, in time to think again."""
    store = Store(folder, settings_of(trace, options, design))
    with stage("Reading the trace", 1) as show:
        pool = Pool.of(read_trips(trace, options, progress=show), trace, options, design)
    for note in pool.notes:
        tell(note)
    # Only now, or a trace that wants one more option would have spoilt the folder.
    store.claim()

    cells = design.cells
    trials = {cell: trial for cell in cells if (trial := store.load(cell))}
    missing = [cell for cell in cells if cell not in trials]
    if trials:
        tell(f"Resuming: {len(trials):,} of {len(cells):,} markets are done already.")
    with stage(f"Running {counted(len(missing), 'market')}", len(missing)) as show:
        for done, cell in enumerate(missing, start=1):
            market, _ = build_market(pool.trips, design.recipe_for(cell))
            trials[cell] = run_trial(market, cell.study)
            store.save(cell, trials[cell])
            show(done)
    return Results(
        trace_name=trace.name,
        pool=pool,
        design=design,
        trials={cell: trials[cell] for cell in cells},
        resumed=len(cells) - len(missing),
    )
