"""The arguments and options that several commands take."""

import math
from pathlib import Path
from typing import Annotated, Literal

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
History = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="MARKET...", help="Earlier days of this city, for lookahead to start from."
    ),
]
Server = Annotated[
    str | None, typer.Option(metavar="HOST:PORT", help="Ask this optimizer, not this process.")
]
TimeLimit = Annotated[
    float, typer.Option(metavar="SECONDS", callback=positive, help="For each offline plan.")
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

MarketName = Annotated[
    str,
    typer.Argument(
        metavar="MARKET", help="A market folder or, with --server, a market's id in the ledger."
    ),
]
FromLedger = Annotated[
    bool,
    typer.Option("--from-ledger", help="Take MARKET as an id, even if a folder has that name."),
]
Objective = Annotated[
    Literal["profit", "welfare"],
    typer.Option(help="Welfare adds riders' surplus, and serves no task priced over its worth."),
]
CommandTimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        callback=positive,
        help="For the whole command, loading and output included.",
        show_default="60, or none with --iterations",
    ),
]
Iterations = Annotated[
    int | None,
    typer.Option(metavar="COUNT", help="Stop after so many, with the same result every time."),
]
Gap = Annotated[
    float | None,
    typer.Option(
        metavar="SHARE", help="Stop when this close to the bound.", show_default="0.0005, or 0.05%"
    ),
]
Threads = Annotated[
    int | None, typer.Option(metavar="COUNT", help="How many to use.", show_default="one a core")
]
ItinerariesFile = Annotated[
    Path | None, typer.Option(metavar="F.csv", help="Write each driver's stops, times and profit.")
]
GeoJsonFile = Annotated[Path | None, typer.Option(metavar="F", help="Write the same for a map.")]
