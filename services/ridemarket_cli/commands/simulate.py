"""`ridemarket simulate`."""

from ridemarket_cli import options


def simulate(
    folder: options.MarketFolder, policy: options.Policy = "max-margin", json: options.Json = False
) -> None:
    """Dispatch a market in this process, with the same decisions as live.

    Example: ridemarket simulate city --policy nearest
    """
    import ridemarket
    from ridemarket_cli import output, results
    from ridemarket_cli.results_json import result_json

    market = ridemarket.read_market(folder)
    day = ridemarket.simulate(market, policy)
    if json:
        output.print_json(result_json(day, day.routes) | {"rejections": day.rejections})
        return
    results.print_results({policy: day}, market.settings.currency, len(market.tasks))
    results.print_reasons("rejected", day.rejections)
