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
    history: options.History = None,
    turn_down: options.TurnDown = False,
    market_id: Annotated[
        str | None, typer.Option(help="Its name in the ledger.", show_default="a new one each run")
    ] = None,
    speed: options.Speed = None,
    location_interval: options.LocationInterval = 60,
    time_limit: options.TimeLimit = 15,
    objective: options.Objective = "profit",
    decline_rate: options.DeclineRate = 0,
    delay_rate: options.DelayRate = 0,
    no_show_rate: options.NoShowRate = 0,
    seed: options.MishapSeed = 0,
    json: options.Json = False,
) -> None:
    """Replay a market through Kafka, Faust and Postgres, and compare it with the best possible.

    Starts whatever is not running yet. Example: ridemarket run city --policy nearest
    """
    import shlex
    from concurrent.futures import ThreadPoolExecutor
    from datetime import UTC, datetime

    from ridemarket import Mishaps, Objective, generate_city, read_market
    from ridemarket.playback.script import opening_of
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
    mishaps = Mishaps(
        decline_rate=decline_rate, delay_rate=delay_rate, no_show_rate=no_show_rate, seed=seed
    )
    earlier = [read_market(day) for day in history or ()]
    opening = opening_of(
        market, policy, objective, mishaps, history=earlier, may_turn_down=turn_down
    )
    replay = Replay(market, market_id, opening, mishaps, speed, location_interval)
    limits = limits_from_options(time_limit_s=time_limit)
    # The client closes first, which cancels its calls, so that nothing here waits for a plan.
    with (
        whole_system() as (environment, stack),
        ThreadPoolExecutor(1) as background,
        OptimizerClient(environment.require("optimizer")) as optimizer,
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
    results.print_results(
        rows, market.settings.currency, len(market.tasks), best.bound, Objective(objective)
    )
    for solution in (greedy, best):
        if solution.cut_short:
            output.say(results.cut_short_warning(solution))
    literal = market_id.replace("'", "''")
    query = f"SELECT * FROM driver_earnings WHERE market_id = '{literal}' LIMIT 10"
    quoted = shlex.quote(query) if set('"$`\\!') & set(query) else f'"{query}"'
    output.say(f"The ledger keeps this run. To query it:\n\n  {output.program()} sql {quoted}")
