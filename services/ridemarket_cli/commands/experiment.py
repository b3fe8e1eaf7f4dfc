"""`ridemarket experiment`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ridemarket_cli import options
from ridemarket_cli.option_groups import with_options
from ridemarket_cli.trace_options import Trace, how_to_build, how_to_read

if TYPE_CHECKING:
    from ridemarket import Recipe, TraceOptions


@with_options(reading=how_to_read, recipe=how_to_build)
def experiment(
    *,
    trace: Trace,
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder, or one to resume.")],
    tasks: Annotated[int, typer.Option(metavar="COUNT", help="In each market.")] = 1_000,
    drivers: Annotated[
        str, typer.Option(metavar="N,N,...", help="The sizes of fleet.")
    ] = "20,60,100,140,180,220,260,300",
    seeds: Annotated[int, typer.Option(metavar="COUNT", help="Draws of each market.")] = 5,
    reading: "TraceOptions",
    recipe: "Recipe",
    json: options.Json = False,
) -> None:
    """Repeat the paper's evaluation on a trip file, and test each of its findings.

    Writes CSV, SVG and index.html. If it is interrupted, the same command goes on from there.

    Example: ridemarket experiment train.csv.zip --day 2013-07-01 --out porto-study
    """
    fleets = _fleets(drivers)

    from ridemarket.reports.experiment import data, files, running
    from ridemarket.reports.experiment.design import Design
    from ridemarket_cli import output, reporting

    design = Design(tasks=tasks, fleets=fleets, seeds=seeds, recipe=recipe)
    try:
        results = running.run_experiment(
            trace, out, reading, design, stage=output.progress_bar, tell=output.note
        )
        files.write_experiment(results, out)
    except KeyboardInterrupt:
        output.note("Interrupted. The same command goes on from the markets that are done.")
        raise
    if json:
        output.print_json(data.experiment_json(results))
    else:
        reporting.print_experiment(results)
        output.say(f"Wrote {out / files.PAGE}, with its charts and data beside it.")


def _fleets(text: str) -> list[int]:
    try:
        return [int(size) for size in text.split(",")]
    except ValueError:
        message = f"{text!r} is not a list of whole numbers. Write one such as 20,100,300."
        raise typer.BadParameter(message, param_hint="--drivers") from None
