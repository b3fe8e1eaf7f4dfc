"""`ridemarket experiment`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ridemarket_cli.option_groups import with_options
from ridemarket_cli.trace_options import Trace, how_to_build, how_to_read

if TYPE_CHECKING:
    from ridemarket import Recipe, TraceOptions


@with_options(reading=how_to_read, recipe=how_to_build)
def experiment(
    *,
    trace: Trace,
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder, or one to resume.")],
    reading: "TraceOptions",
    recipe: "Recipe",
) -> None:
    """Repeat the paper's evaluation on a trip file."""
    from ridemarket.reports.experiment import running, tables
    from ridemarket.reports.experiment.design import Design, Study
    from ridemarket_cli import output, reporting

    results = running.run_experiment(
        trace, out, reading, Design(recipe=recipe), stage=output.progress_bar, tell=output.note
    )
    for study in Study:
        output.say(f"Performance ratio, {study}")
        ratios = tables.by_fleet(
            results, "performance_ratio", study, "{:.3f}".format, with_sd=False
        )
        reporting.print_table(ratios)
