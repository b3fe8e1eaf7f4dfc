"""`ridemarket import`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ridemarket_cli import options
from ridemarket_cli.option_groups import with_options
from ridemarket_cli.trace_options import Trace, choosing, driving, how_to_build, how_to_read

if TYPE_CHECKING:
    from ridemarket import Recipe, TraceOptions


@with_options(reading=how_to_read, recipe=how_to_build)
def import_trace(
    *,
    trace: Trace,
    out: Annotated[Path, typer.Option(metavar="MARKET", help="The new market's folder.")],
    reading: "TraceOptions",
    tasks: Annotated[int | None, choosing("Sample this many trips.")] = None,
    seed: Annotated[int, choosing("For everything that is drawn.")] = 0,
    drivers: Annotated[int | None, driving("Sample or draw this many shifts.")] = None,
    driver_model: Annotated[
        Literal["home-work-home", "hitchhiking"], driving("Whether drivers end where they began.")
    ] = "home-work-home",
    recipe: "Recipe",
    json: options.Json = False,
) -> None:
    """Make a market of a trip file. Porto's, New York's and Chicago's are recognised.

    Example: ridemarket import train.csv.zip --day 2013-07-01 --out porto
    """
    import ridemarket
    from ridemarket_cli import output

    recipe = replace(recipe, seed=seed, tasks=tasks, drivers=drivers, driver_model=driver_model)
    with output.progress_bar("Reading the trace", 1) as show:
        imported = ridemarket.import_trace(trace, out, reading, recipe, progress=show)
    for line in imported.notes:
        output.note(line)

    market, settings = imported.market, imported.market.settings
    counts = {"rows": imported.rows, "tasks": len(market.tasks), "drivers": len(market.drivers)}
    if json:
        output.print_json(counts | {"dropped": imported.dropped, "notes": imported.notes})
        return
    output.say(f"Wrote {counts['tasks']:,} tasks and {counts['drivers']:,} drivers to {out}.")
    output.say(
        f"Layout: {imported.layout}. Time zone: {settings.timezone}. "
        f"Speed: {settings.speed_kmh:g} km/h. Detour factor: {settings.detour_factor:g}."
    )
    if imported.dropped:
        output.say(f"Of {imported.rows:,} rows, these are in {out / 'dropped.csv'}:")
    for reason, count in imported.dropped.items():
        output.say(f"{count:>12,} {reason}")
