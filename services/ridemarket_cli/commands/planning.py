"""`ridemarket solve` and `ridemarket bound`."""

from typing import Annotated, Literal

import typer

from ridemarket_cli import options


def solve(
    folder: options.MarketFolder,
    method: Annotated[Literal["greedy"], typer.Option(help="How to plan.")] = "greedy",
    server: options.Server = None,
    json: options.Json = False,
) -> None:
    """Plan a market offline, with every task known beforehand.

    Example: ridemarket solve city --method greedy
    """
    import ridemarket
    from ridemarket_cli import output, results
    from ridemarket_optimizer.client import OptimizerClient

    market = ridemarket.read_market(folder)
    if server:
        with OptimizerClient(server) as optimizer:
            plan = optimizer.solve(market)
    else:
        plan = ridemarket.solve(market, method)
    if json:
        output.print_json(results.result_json(plan))
    else:
        results.print_results(market, {method: plan})


def bound(
    folder: options.MarketFolder,
    time_limit: options.TimeLimit = 30,
    server: options.Server = None,
    json: options.Json = False,
) -> None:
    """Prove the most that any plan could earn. --json gives the certificate.

    Example: ridemarket bound city --time-limit 10
    """
    import ridemarket
    from ridemarket_cli import output, results
    from ridemarket_optimizer.client import OptimizerClient

    market = ridemarket.read_market(folder)
    if server:
        with OptimizerClient(server) as optimizer:
            proof = optimizer.bound(market, time_limit_s=time_limit)
    else:
        proof = ridemarket.bound(market, time_limit_s=time_limit)
    if json:
        output.print_json(results.bound_json(proof))
    else:
        output.say(f"No plan earns more than {proof.value:,.2f} {market.settings.currency}.")
