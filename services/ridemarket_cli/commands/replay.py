"""`ridemarket replay`."""

from typing import Annotated

import typer

from ridemarket_cli import options


def replay(
    folder: options.MarketFolder,
    market_id: Annotated[
        str | None, typer.Option(help="Its name in the ledger.", show_default="the folder's name")
    ] = None,
    policy: options.Policy = "max-margin",
    history: options.History = None,
    turn_down: options.TurnDown = False,
    speed: options.Speed = None,
    location_interval: options.LocationInterval = 60,
    wait: Annotated[bool, typer.Option("--wait", help="Until the ledger has it all.")] = False,
    objective: options.Objective = "profit",
    decline_rate: options.DeclineRate = 0,
    delay_rate: options.DelayRate = 0,
    no_show_rate: options.NoShowRate = 0,
    seed: options.MishapSeed = 0,
    json: options.Json = False,
) -> None:
    """Produce a market's events to a running dispatcher, and play its drivers.

    Example: ridemarket replay city --speed 600 --wait
    """
    from ridemarket import Mishaps, read_market
    from ridemarket.playback.script import opening_of
    from ridemarket_cli import output
    from ridemarket_cli.deployment import find_environment
    from ridemarket_cli.replaying import Replay

    market_id = folder.resolve().name if market_id is None else market_id
    mishaps = Mishaps(
        decline_rate=decline_rate, delay_rate=delay_rate, no_show_rate=no_show_rate, seed=seed
    )
    market, earlier = read_market(folder), [read_market(day) for day in history or ()]
    opening = opening_of(
        market, policy, objective, mishaps, history=earlier, may_turn_down=turn_down
    )
    job = Replay(market, market_id, opening, mishaps, speed, location_interval)
    events, decisions = job.run(find_environment(), wait=wait)
    if json:
        output.print_json({"market_id": market_id, "events": events, "decisions": decisions})
    elif events:
        output.say(f"Replayed {market_id}: {events:,} events, {decisions:,} decisions.")
    else:
        output.say(f"{market_id} has been replayed before, so nothing changed.")
