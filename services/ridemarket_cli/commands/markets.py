"""`ridemarket generate` and `ridemarket validate`."""

from pathlib import Path
from typing import Annotated

import typer

from ridemarket_cli import options


def generate(
    out: Annotated[Path, typer.Option(metavar="MARKET", help="The new market's folder.")],
    tasks: Annotated[int, typer.Option(help="How many tasks.")] = 1000,
    drivers: Annotated[int, typer.Option(help="How many drivers.")] = 100,
    seed: Annotated[int, typer.Option(help="The same seed gives the same city.")] = 0,
    notice: Annotated[
        float, typer.Option(metavar="MINUTES", help="From publishing a task to its pickup.")
    ] = 10,
    json: options.Json = False,
) -> None:
    """Make up one day of a city, with rush hours, hot spots and long-tailed rides.

    Example: ridemarket generate --out city --tasks 5000 --drivers 400
    """
    from ridemarket import generate_city, write_market
    from ridemarket_cli import output

    recipe = {"tasks": tasks, "drivers": drivers, "seed": seed, "notice_minutes": notice}
    market = generate_city(tasks, drivers, seed, notice_minutes=notice)
    write_market(market, out, provenance={"command": "generate"} | recipe)
    if json:
        output.print_json({"market": str(out)} | recipe)
    else:
        output.say(f"Wrote {tasks:,} tasks and {drivers:,} drivers to {out}.")


def validate(folder: options.MarketFolder, json: options.Json = False) -> None:
    """Check a market folder, and list every problem with its file, line and value.

    Example: ridemarket validate city
    """
    from ridemarket import InputError, read_market
    from ridemarket_cli import output

    try:
        market = read_market(folder)
    except InputError as error:
        if json:
            problems = [problem._asdict() for problem in error.problems]
            output.print_json({"valid": False, "problems": problems})
        raise
    tasks, drivers = len(market.tasks), len(market.drivers)
    if json:
        output.print_json({"valid": True, "problems": [], "tasks": tasks, "drivers": drivers})
    else:
        output.say(f"{folder} is a valid market of {tasks:,} tasks and {drivers:,} drivers.")
