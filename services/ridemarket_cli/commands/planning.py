"""`ridemarket solve`, `ridemarket bound` and `ridemarket evaluate`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from ridemarket_cli import options


def solve(
    market: options.MarketName,
    method: Annotated[
        Literal["best", "greedy", "by-value", "exact"], typer.Option(help="How to plan.")
    ] = "best",
    objective: options.Objective = "profit",
    time_limit: options.CommandTimeLimit = None,
    iterations: options.Iterations = None,
    gap: options.Gap = None,
    threads: options.Threads = None,
    server: options.Server = None,
    from_ledger: options.FromLedger = False,
    itineraries: options.ItinerariesFile = None,
    geojson: options.GeoJsonFile = None,
    json: options.Json = False,
) -> None:
    """Plan a market offline, and prove how far from the best the plan can be.

    Ctrl-C ends it with the best plan so far.

    Example: ridemarket solve city --time-limit 10 --itineraries shifts.csv
    """
    from ridemarket_cli import output, results, results_json
    from ridemarket_cli.exports import Exports
    from ridemarket_cli.limits import left_for_planning, limits_from_options
    from ridemarket_cli.subject import Subject
    from ridemarket_cli.watching import plan_line, watch

    limits = limits_from_options(
        time_limit_s=time_limit, iterations=iterations, gap=gap, threads=threads
    )
    exports = Exports(itineraries, geojson)
    exports.check(market)
    subject = Subject.named(market, server, from_ledger=from_ledger)
    report_count = len(exports.paths) + json
    limits = left_for_planning(limits, tasks_to_report=report_count * subject.known_task_count)
    answer = watch(partial(subject.solve, method, objective, limits), plan_line)
    solution = answer.result
    exports.write(solution, answer.settings)
    if json:
        output.print_json(
            results_json.solution_json(solution)
            | results_json.bound_json(solution.bound)
            | results_json.itineraries_json(solution, answer.settings)
            | results_json.live_json(answer)
        )
    else:
        results.print_answer(answer, {method: solution}, solution.bound, solution.objective)
        results.print_reasons("unserved", solution.unserved)
        output.say(results.verdict(solution))
    if solution.cut_short:
        (output.note if json else output.say)(results.cut_short_warning(solution))


def bound(
    market: options.MarketName,
    objective: options.Objective = "profit",
    time_limit: options.CommandTimeLimit = None,
    iterations: options.Iterations = None,
    threads: options.Threads = None,
    server: options.Server = None,
    from_ledger: options.FromLedger = False,
    json: options.Json = False,
) -> None:
    """Prove the most that any plan could earn. --json gives the certificate.

    Example: ridemarket bound city --time-limit 10
    """
    from ridemarket import Objective
    from ridemarket.reports.wording import money
    from ridemarket_cli import output, results, results_json
    from ridemarket_cli.limits import left_for_planning, limits_from_options
    from ridemarket_cli.subject import Subject
    from ridemarket_cli.watching import bound_line, watch

    limits = limits_from_options(time_limit_s=time_limit, iterations=iterations, threads=threads)
    subject = Subject.named(market, server, from_ledger=from_ledger)
    answer = watch(partial(subject.bound, objective, left_for_planning(limits)), bound_line)
    if json:
        proof = results_json.bound_json(answer.result)
        output.print_json({"objective": objective} | proof | results_json.live_json(answer))
    elif answer.live:
        results.print_answer(answer, {}, answer.result, Objective(objective))
    else:
        currency = answer.settings.currency
        amount = f"{money(answer.result.value, currency)} {currency}"
        output.say(f"No plan has a {objective} of more than {amount}.")


def evaluate(
    market: options.MarketName,
    plan: Annotated[
        Path, typer.Argument(metavar="PLAN.json", help='With "routes", as --json prints them.')
    ],
    server: options.Server = None,
    from_ledger: options.FromLedger = False,
    itineraries: options.ItinerariesFile = None,
    geojson: options.GeoJsonFile = None,
    json: options.Json = False,
) -> None:
    """Check a plan against the market's rules, and work out what it earns.

    Example: ridemarket evaluate city plan.json --geojson plan.geojson
    """
    from ridemarket import read_plan
    from ridemarket_cli import output, results, results_json
    from ridemarket_cli.exports import Exports
    from ridemarket_cli.subject import Subject

    exports = Exports(itineraries, geojson)
    exports.check(market, plan)
    routes = read_plan(plan)
    answer = Subject.named(market, server, from_ledger=from_ledger).evaluate(routes)
    evaluation = answer.result
    exports.write(evaluation, answer.settings)
    if json:
        output.print_json(
            results_json.result_json(evaluation, evaluation.routes)
            | results_json.itineraries_json(evaluation, answer.settings)
            | results_json.live_json(answer)
        )
    else:
        results.print_answer(answer, {plan.name: evaluation})
        output.say("This plan keeps every rule.")
