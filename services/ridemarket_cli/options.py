"""The arguments and options that several commands take."""

import math
from pathlib import Path
from typing import Annotated

import typer


def positive(value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise typer.BadParameter(f"{value:g} is not a number above 0.")
    return value


def _interval(value: float) -> float:
    if value and not 1 <= value < math.inf:
        raise typer.BadParameter(f"{value:g} is neither 0 nor a number of seconds from 1 up.")
    return value


MarketFolder = Annotated[
    Path,
    typer.Argument(metavar="MARKET", help="A folder with tasks.csv, drivers.csv and market.toml."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]
Policy = Annotated[str, typer.Option(help="How drivers are chosen: max-margin or nearest.")]
Server = Annotated[
    str | None, typer.Option(metavar="HOST:PORT", help="Ask this optimizer, not this process.")
]
TimeLimit = Annotated[
    float, typer.Option(metavar="SECONDS", callback=positive, help="Stop improving after this.")
]
Speed = Annotated[
    float | None,
    typer.Option(callback=positive, help="Market seconds per second.", show_default="flat out"),
]
LocationInterval = Annotated[
    float,
    typer.Option(
        metavar="SECONDS",
        callback=_interval,
        help="Market time between the drivers' location reports. 0 for none.",
    ),
]
