"""`ridemarket run`."""

from pathlib import Path
from typing import Annotated

import typer

from ridemarket_cli import options


def run(
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="[MARKET]", help="A market folder.", show_default="a generated city"
        ),
    ] = None,
    policy: options.Policy = "max-margin",
    market_id: Annotated[
        str | None, typer.Option(help="Its name in the ledger.", show_default="a new one each run")
    ] = None,
    speed: options.Speed = None,
    location_interval: options.LocationInterval = 60,
    time_limit: options.TimeLimit = 15,
    json: options.Json = False,
) -> None:
    """Replay a market through Kafka, Faust and Postgres, and compare it with the best possible.

    Starts whatever is not running yet. Example: ridemarket run city --policy nearest
    """
    import shlex
    from concurrent.futures import ThreadPoolExecutor
    from datetime import UTC, datetime

    from ridemarket import generate_city, read_market
    from ridemarket_cli import output, results
    from ridemarket_cli.deployment import whole_system
    from ridemarket_cli.replaying import Replay
    from ridemarket_ledger.outcome import read_outcome
    from ridemarket_optimizer.client import OptimizerClient
    from ridemarket_runtime.database import Database

    market = read_market(folder) if folder else generate_city()
    name = folder.resolve().name[:100] if folder else "city"
    market_id = market_id or f"{name}-{datetime.now(UTC):%Y%m%d-%H%M%S}"
    replay = Replay(market, market_id, policy, speed, location_interval)
    with (
        whole_system() as (environment, stack),
        ThreadPoolExecutor(1) as background,
        OptimizerClient(environment.require("optimizer")) as optimizer,
    ):
        planning = background.submit(optimizer.solve, market)
        bounding = background.submit(optimizer.bound, market, time_limit_s=time_limit)
        replay.run(environment, wait=True, watch=stack.check if stack else lambda: None)
        with Database(environment).connect() as connection:
            outcome = read_outcome(connection, market_id)
        if not bounding.done():
            output.note("Waiting for the optimizer")
        plan, bound = planning.result(), bounding.result()

    if json:
        output.print_json(
            {"market_id": market_id, "policy": policy}
            | results.result_json(outcome)
            | {"rejections": outcome.rejections, "offline": results.result_json(plan)}
            | results.bound_json(bound)
        )
        return
    results.print_results(market, {f"live, {policy}": outcome, "offline, greedy": plan}, bound)
    literal = market_id.replace("'", "''")
    query = f"SELECT * FROM driver_earnings WHERE market_id = '{literal}' LIMIT 10"
    quoted = shlex.quote(query) if set('"$`\\!') & set(query) else f'"{query}"'
    output.say(f"The ledger keeps this run. To query it:\n\n  {output.program()} sql {quoted}")
