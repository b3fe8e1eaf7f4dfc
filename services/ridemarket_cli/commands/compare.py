"""`ridemarket compare`."""

from pathlib import Path
from typing import Annotated

import typer

from ridemarket_cli import options


def compare(
    folder: options.MarketFolder,
    report: Annotated[
        Path | None, typer.Option(metavar="F.html", help="Write a page with charts and maps.")
    ] = None,
    history: options.History = None,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            callback=options.positive,
            help="For each offline method.",
            show_default="60, or none with --iterations",
        ),
    ] = None,
    iterations: options.Iterations = None,
    json: options.Json = False,
) -> None:
    """Set every policy and offline method beside the most that any plan could earn.

    Example: ridemarket compare city --report city.html
    """
    from ridemarket import InputError, read_market
    from ridemarket.reports.comparison import data, running, tables
    from ridemarket.reports.whole_file import check_is_writable
    from ridemarket_cli import output, reporting
    from ridemarket_cli.limits import limits_from_options

    limits = limits_from_options(time_limit_s=time_limit, iterations=iterations)
    if report:
        if report.resolve().suffix.lower() in (".csv", ".toml"):
            raise InputError(f"{report} could be a market's file. Name one such as report.html.")
        check_is_writable(report)
    market, earlier = read_market(folder), [read_market(day) for day in history or ()]
    comparison = running.compare(
        market, limits, history=earlier, progress=lambda name: output.note(f"Running {name}")
    )
    if report:
        from ridemarket.reports.comparison.page import write_comparison

        write_comparison(comparison, folder.resolve().name, report)
    if json:
        output.print_json(data.comparison_json(comparison))
        return
    reporting.print_table(tables.totals(comparison))
    for line in comparison.notes:
        output.say(line)
    output.say(f"Wrote {report}." if report else "For charts and maps, add --report FILE.html.")
