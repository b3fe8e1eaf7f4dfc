"""`ridemarket replay`."""

from typing import Annotated

import typer

from ridemarket_cli import options
from ridemarket_cli.dispatch_options import Dispatch, how_to_dispatch
from ridemarket_cli.option_groups import with_options


@with_options(dispatch=how_to_dispatch)
def replay(
    *,
    folder: options.MarketFolder,
    market_id: Annotated[
        str | None, typer.Option(help="Its name in the ledger.", show_default="the folder's name")
    ] = None,
    dispatch: Dispatch,
    speed: options.Speed = None,
    location_interval: options.LocationInterval = 60,
    wait: Annotated[bool, typer.Option("--wait", help="Until the ledger has it all.")] = False,
    json: options.Json = False,
) -> None:
    """Produce a market's events to a running dispatcher, and play its drivers.

    Example: ridemarket replay city --speed 600 --wait
    """
    from ridemarket import read_market
    from ridemarket_cli import output
    from ridemarket_cli.deployment import find_environment
    from ridemarket_cli.replaying import Replay

    market_id = folder.resolve().name if market_id is None else market_id
    market = read_market(folder)
    opening = dispatch.opening_of(market)
    job = Replay(market, market_id, opening, dispatch.mishaps, speed, location_interval)
    events, decisions = job.run(find_environment(), wait=wait)
    if json:
        output.print_json({"market_id": market_id, "events": events, "decisions": decisions})
    elif events:
        output.say(f"Replayed {market_id}: {events:,} events, {decisions:,} decisions.")
    else:
        output.say(f"{market_id} has been replayed before, so nothing changed.")
