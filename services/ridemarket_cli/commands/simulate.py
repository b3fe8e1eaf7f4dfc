"""`ridemarket simulate`."""

from ridemarket_cli import options
from ridemarket_cli.dispatch_options import Dispatch, how_to_dispatch
from ridemarket_cli.option_groups import with_options


@with_options(dispatch=how_to_dispatch)
def simulate(
    *,
    folder: options.MarketFolder,
    dispatch: Dispatch,
    json: options.Json = False,
) -> None:
    """Dispatch a market in this process, with the same decisions as live.

    Example: ridemarket simulate city --policy nearest
    Example: ridemarket simulate friday --policy lookahead --history monday tuesday
    """
    import ridemarket
    from ridemarket_cli import output, results
    from ridemarket_cli.results_json import result_json

    market = ridemarket.read_market(folder)
    day = ridemarket.simulate(
        market,
        dispatch.policy,
        dispatch.objective,
        dispatch.mishaps,
        history=dispatch.history,
        may_turn_down=dispatch.may_turn_down,
    )
    if json:
        output.print_json(
            result_json(day, day.routes)
            | {"rejections": day.rejections, "abandoned": day.abandoned}
        )
        return
    results.print_results(
        {dispatch.policy: day},
        market.settings.currency,
        len(market.tasks),
        objective=ridemarket.Objective(dispatch.objective),
    )
    results.print_reasons("rejected", day.rejections)
    results.print_reasons("abandoned", day.abandoned)
