"""How a trace is read and its trips are priced, for `import` and `experiment` alike."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

if TYPE_CHECKING:
    from ridemarket import Recipe, TraceOptions


def _in(panel: str) -> Any:
    def option(text: str, *flags: str, **more: Any) -> Any:
        return typer.Option(*flags, help=text, rich_help_panel=panel, **more)

    return option


reading, choosing = _in("Reading the trace"), _in("Choosing trips")
driving, pricing = _in("Drivers"), _in("Prices")

Trace = Annotated[Path, typer.Argument(help="A CSV, TSV, gzip, zip, Parquet or xlsx file.")]


def how_to_read(
    timezone: Annotated[str | None, reading("For local times.", metavar="TZ")] = None,
    zones: Annotated[Path | None, reading("Where each zone id is.", metavar="CSV")] = None,
    column: Annotated[
        list[str] | None, reading("Such as pickup_time=Begin. Repeatable.", metavar="ROLE=NAME")
    ] = None,
    date_order: Annotated[
        Literal["day-first", "month-first"] | None, reading("For dates such as 01/07/2013.")
    ] = None,
    decimal_mark: Annotated[Literal[".", ","] | None, reading("For numbers like 1,234.")] = None,
    distance_unit: Annotated[Literal["km", "miles", "m"] | None, reading("Of distances.")] = None,
    swap_lat_lon: Annotated[bool | None, reading("The two have changed places.")] = None,
    repeated_hour: Annotated[
        Literal["first", "second", "drop"], reading("For trips inside a clock change.")
    ] = "first",
    day: Annotated[str | None, choosing("One local day.", metavar="YYYY-MM-DD")] = None,
    start: Annotated[str | None, choosing("Pickups from then.", "--from", metavar="TIME")] = None,
    end: Annotated[str | None, choosing("Pickups before then.", "--to", metavar="TIME")] = None,
    currency: Annotated[str | None, reading("Of the fares, such as USD.", metavar="CODE")] = None,
) -> "TraceOptions":
    from ridemarket import InputError, TraceOptions

    for pair in column or []:
        if "=" not in pair:
            raise InputError(f"--column {pair!r} must be ROLE=NAME, as in fare=Total.")
    return TraceOptions(
        timezone=timezone,
        currency=currency and currency.upper(),
        zones=zones,
        columns=dict(pair.split("=", 1) for pair in column or []),
        date_order=date_order,
        decimal_mark=decimal_mark,
        distance_unit=distance_unit,
        swap_lat_lon=swap_lat_lon,
        repeated_hour=repeated_hour,
        day=day,
        start=start,
        end=end,
    )


def how_to_build(
    notice: Annotated[
        float | None,
        choosing("Before each pickup.", metavar="MINUTES", show_default="as recorded, or 10"),
    ] = None,
    max_tasks: Annotated[int | None, driving("Cap each driver's tasks.")] = None,
    cost_per_km: Annotated[float, driving("What driving costs.")] = 0.2,
    prices: Annotated[
        Literal["recorded", "formula"] | None,
        pricing("The trace's fares, or the tariff below.", show_default="recorded if any"),
    ] = None,
    fare_per_km: Annotated[float, pricing("The formula's price of a km.")] = 0.8,
    fare_per_minute: Annotated[float, pricing("The formula's price of a minute.")] = 0.25,
    surge_cap: Annotated[float, pricing("The highest multiplier. 1 for no surge.")] = 2,
) -> "Recipe":
    from ridemarket import Recipe, Tariff

    return Recipe(
        max_tasks=max_tasks,
        notice_minutes=notice,
        prices=prices,
        tariff=Tariff(
            fare_per_km=fare_per_km, fare_per_minute=fare_per_minute, surge_cap=surge_cap
        ),
        cost_per_km=cost_per_km,
    )
