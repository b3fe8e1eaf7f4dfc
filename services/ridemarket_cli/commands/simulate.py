"""`ridemarket simulate`."""

from ridemarket_cli import options


def simulate(
    folder: options.MarketFolder, policy: options.Policy = "max-margin", json: options.Json = False
) -> None:
    """Dispatch a market in this process, with the same decisions as live.

    Example: ridemarket simulate city --policy nearest
    """
    from collections import Counter

    import ridemarket
    from ridemarket_cli import output, results

    market = ridemarket.read_market(folder)
    day = ridemarket.simulate(market, policy)
    if json:
        output.print_json(results.result_json(day) | {"rejections": day.rejections})
        return
    results.print_results(market, {policy: day})
    for reason, count in Counter(day.rejections.values()).most_common():
        output.say(f"{count:>8,} rejected: {reason}")
