"""`ridemarket simulate`."""

from ridemarket_cli import options


def simulate(
    folder: options.MarketFolder,
    policy: options.Policy = "max-margin",
    history: options.History = None,
    turn_down: options.TurnDown = False,
    objective: options.Objective = "profit",
    decline_rate: options.DeclineRate = 0,
    delay_rate: options.DelayRate = 0,
    no_show_rate: options.NoShowRate = 0,
    seed: options.MishapSeed = 0,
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
    mishaps = ridemarket.Mishaps(
        decline_rate=decline_rate, delay_rate=delay_rate, no_show_rate=no_show_rate, seed=seed
    )
    earlier = [ridemarket.read_market(each) for each in history or ()]
    day = ridemarket.simulate(
        market, policy, objective, mishaps, history=earlier, may_turn_down=turn_down
    )
    if json:
        output.print_json(
            result_json(day, day.routes)
            | {"rejections": day.rejections, "abandoned": day.abandoned}
        )
        return
    results.print_results(
        {policy: day},
        market.settings.currency,
        len(market.tasks),
        objective=ridemarket.Objective(objective),
    )
    results.print_reasons("rejected", day.rejections)
    results.print_reasons("abandoned", day.abandoned)
