"""`ridemarket run`."""

from pathlib import Path
from typing import Annotated

import typer

from ridemarket_cli import options
from ridemarket_cli.dispatch_options import Dispatch, how_to_dispatch
from ridemarket_cli.option_groups import with_options


@with_options(dispatch=how_to_dispatch)
def run(
    *,
    folder: Annotated[
        Path | None,
        typer.Argument(metavar="MARKET", help="A market folder.", show_default="a generated city"),
    ] = None,
    dispatch: Dispatch,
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

    from ridemarket import Objective, generate_city, read_market
    from ridemarket_cli import output, results
    from ridemarket_cli.deployment import whole_system
    from ridemarket_cli.limits import limits_from_options
    from ridemarket_cli.replaying import Replay
    from ridemarket_cli.results_json import bound_json, result_json, solution_json
    from ridemarket_ledger.outcome import read_outcome
    from ridemarket_optimizer import OptimizerClient
    from ridemarket_runtime.database import Database

    market = read_market(folder) if folder else generate_city()
    name = folder.resolve().name[:100] if folder else "city"
    market_id = market_id or f"{name}-{datetime.now(UTC):%Y%m%d-%H%M%S}"
    opening = dispatch.opening_of(market)
    replay = Replay(market, market_id, opening, dispatch.mishaps, speed, location_interval)
    policy, objective = dispatch.policy, Objective(dispatch.objective)
    limits = limits_from_options(time_limit_s=time_limit)
    # The client closes first, which cancels its calls, so that nothing here waits for a plan.
    with (
        whole_system() as (environment, stack),
        ThreadPoolExecutor(1) as background,
        OptimizerClient(
            environment.require("optimizer"),
            # These may come from a running `up`, and so not be among this process's variables.
            token=environment.token.get_secret_value() if environment.token else None,
            tls_ca=environment.tls_ca,
        ) as optimizer,
    ):
        planning = background.submit(
            lambda: [optimizer.solve(market, how, objective, limits) for how in ("greedy", "best")]
        )

        def raise_any_failure() -> None:
            if stack:
                stack.check()
            if planning.done():
                planning.result()

        replay.run(environment, wait=True, watch=raise_any_failure)
        with Database(environment).connect() as connection:
            outcome = read_outcome(connection, market_id)
        if not planning.done():
            output.note("Waiting for the optimizer")
        greedy, best = planning.result()

    if json:
        output.print_json(
            {"market_id": market_id, "policy": policy}
            | result_json(outcome, outcome.routes)
            | {"rejections": outcome.rejections, "abandoned": outcome.abandoned}
            | {"offline": solution_json(best), "greedy": solution_json(greedy)}
            | bound_json(best.bound)
        )
        return
    rows = {f"live, {policy}": outcome, "offline, greedy": greedy, "offline, best": best}
    results.print_results(rows, market.settings.currency, len(market.tasks), best.bound, objective)
    for solution in (greedy, best):
        if solution.cut_short:
            output.say(results.cut_short_warning(solution))
    literal = market_id.replace("'", "''")
    query = f"SELECT * FROM driver_earnings WHERE market_id = '{literal}' LIMIT 10"
    quoted = shlex.quote(query) if set('"$`\\!') & set(query) else f'"{query}"'
    output.say(f"The ledger keeps this run. To query it:\n\n  {output.program()} sql {quoted}")
