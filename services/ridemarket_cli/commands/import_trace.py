"""`ridemarket import`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from ridemarket_cli import options


def _in(panel: str) -> Any:
    def option(text: str, *flags: str, **more: Any) -> Any:
        return typer.Option(*flags, help=text, rich_help_panel=panel, **more)

    return option


_reading, _choosing = _in("Reading the trace"), _in("Choosing trips")
_driving, _pricing = _in("Drivers"), _in("Prices")


def import_trace(
    trace: Annotated[Path, typer.Argument(help="A CSV, TSV, gzip, zip, Parquet or xlsx file.")],
    out: Annotated[Path, typer.Option(metavar="MARKET", help="The new market's folder.")],
    timezone: Annotated[str | None, _reading("For local times.", metavar="TZ")] = None,
    zones: Annotated[Path | None, _reading("Where each zone id is.", metavar="CSV")] = None,
    column: Annotated[
        list[str] | None, _reading("Such as pickup_time=Begin. Repeatable.", metavar="ROLE=NAME")
    ] = None,
    date_order: Annotated[
        Literal["day-first", "month-first"] | None, _reading("For dates such as 01/07/2013.")
    ] = None,
    decimal_mark: Annotated[Literal[".", ","] | None, _reading("For numbers like 1,234.")] = None,
    distance_unit: Annotated[Literal["km", "miles", "m"] | None, _reading("Of distances.")] = None,
    swap_lat_lon: Annotated[bool | None, _reading("The two have changed places.")] = None,
    repeated_hour: Annotated[
        Literal["first", "second", "drop"], _reading("For trips inside a clock change.")
    ] = "first",
    day: Annotated[str | None, _choosing("One local day.", metavar="YYYY-MM-DD")] = None,
    start: Annotated[str | None, _choosing("Pickups from then.", "--from", metavar="TIME")] = None,
    end: Annotated[str | None, _choosing("Pickups before then.", "--to", metavar="TIME")] = None,
    tasks: Annotated[int | None, _choosing("Sample this many trips.")] = None,
    notice: Annotated[
        float | None,
        _choosing("Before each pickup.", metavar="MINUTES", show_default="as recorded, or 10"),
    ] = None,
    seed: Annotated[int, _choosing("For everything that is drawn.")] = 0,
    drivers: Annotated[int | None, _driving("Sample or draw this many shifts.")] = None,
    driver_model: Annotated[
        Literal["home-work-home", "hitchhiking"], _driving("Whether drivers end where they began.")
    ] = "home-work-home",
    max_tasks: Annotated[int | None, _driving("Cap each driver's tasks.")] = None,
    cost_per_km: Annotated[float, _driving("What driving costs.")] = 0.2,
    prices: Annotated[
        Literal["recorded", "formula"] | None,
        _pricing("The trace's fares, or the tariff below.", show_default="recorded if any"),
    ] = None,
    currency: Annotated[str | None, _pricing("Such as USD.", metavar="CODE")] = None,
    fare_per_km: Annotated[float, _pricing("The formula's price of a km.")] = 0.8,
    fare_per_minute: Annotated[float, _pricing("The formula's price of a minute.")] = 0.25,
    surge_cap: Annotated[float, _pricing("The highest multiplier. 1 for no surge.")] = 2,
    json: options.Json = False,
) -> None:
    """Make a market of a trip file. Porto's, New York's and Chicago's are recognised.

    Example: ridemarket import train.csv.zip --day 2013-07-01 --out porto
    """
    import ridemarket
    from ridemarket_cli import output

    for pair in column or []:
        if "=" not in pair:
            raise ridemarket.InputError(f"--column {pair!r} must be ROLE=NAME, as in fare=Total.")
    reading = ridemarket.TraceOptions(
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
    recipe = ridemarket.Recipe(
        seed=seed,
        tasks=tasks,
        drivers=drivers,
        driver_model=driver_model,
        max_tasks=max_tasks,
        notice_minutes=notice,
        prices=prices,
        tariff=ridemarket.Tariff(
            fare_per_km=fare_per_km, fare_per_minute=fare_per_minute, surge_cap=surge_cap
        ),
        cost_per_km=cost_per_km,
    )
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
