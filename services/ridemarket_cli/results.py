"""What a policy or a plan earned, for a person to read."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from rich import box
from rich.table import Table

from ridemarket import Bound, Objective, Solution
from ridemarket.market.evaluation import Earnings
from ridemarket.reports.wording import money
from ridemarket_cli.output import out, printable, say
from ridemarket_cli.subject import Answer


def print_results(
    results: Mapping[str, Earnings],
    currency: str,
    task_count: int,
    bound: Bound | None = None,
    objective: Objective = Objective.PROFIT,
) -> None:
    """The objective comes first, as the bound is a bound on that."""
    amounts = ["revenue"] if objective is Objective.PROFIT else ["profit", "revenue"]
    table = Table("", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in (
        f"{objective.title()}\n{currency}",
        *(["Share of\nbound"] if bound else []),
        f"Served\nof {task_count:,}",
        *(f"{amount.title()}\n{currency}" for amount in amounts),
        "Empty\nkm",
    ):
        table.add_column(heading, justify="right", overflow="fold")
    for name, result in results.items():
        value = getattr(result, objective)
        table.add_row(
            printable(name),
            money(value, currency),
            *([f"{value / bound.value:.2%}" if bound.value else "-"] if bound else []),
            f"{result.served:,}",
            *(money(getattr(result, amount), currency) for amount in amounts),
            f"{result.empty_km:,.0f}",
        )
    if bound:
        table.add_row("bound on any plan", money(bound.value, currency), style="dim")
    out.print(table)


def print_answer(
    answer: Answer[Any],
    results: Mapping[str, Earnings],
    bound: Bound | None = None,
    objective: Objective = Objective.PROFIT,
) -> None:
    """With the live dispatch first, for a market in the ledger."""
    live = {f"live, {answer.live.policy}": answer.live} if answer.live else {}
    currency = answer.settings.currency
    print_results({**live, **results}, currency, answer.task_count, bound, objective)
    if answer.live and not answer.live.closed:
        say("The market is still open: these figures are for its tasks so far.")


def print_reasons(verb: str, reasons: Mapping[str, str]) -> None:
    for reason, count in Counter(reasons.values()).most_common():
        say(f"{count:>8,} {verb}: {reason}")


def verdict(solution: Solution) -> str:
    if solution.optimal:
        return "This plan is proven optimal."
    return f"The gap to the bound is {solution.gap:.3%}."


def cut_short_warning(solution: Solution) -> str:
    return f"{solution.method} was cut short before it was done. With longer, it may earn more."
