"""What a policy or a plan earned, as a table and as JSON."""

from collections.abc import Mapping
from typing import Any, Protocol

from rich import box
from rich.table import Table

from ridemarket.market.market import Market
from ridemarket.market.plan import Move, Routes, Stop
from ridemarket.market.time import iso_time
from ridemarket.planning.api import Bound
from ridemarket_cli.output import out


class Result(Protocol):
    @property
    def profit(self) -> float: ...
    @property
    def revenue(self) -> float: ...
    @property
    def served(self) -> int: ...
    @property
    def empty_km(self) -> float: ...
    @property
    def routes(self) -> Routes: ...


def result_json(result: Result) -> dict[str, Any]:
    return {
        "profit": result.profit,
        "served": result.served,
        "revenue": result.revenue,
        "empty_km": result.empty_km,
        "routes": {driver: [*map(_stop_json, stops)] for driver, stops in result.routes.items()},
    }


def _stop_json(stop: Stop) -> Any:
    if isinstance(stop, Move):
        return stop.target._asdict() | {"depart_at": iso_time(stop.depart_at)}
    return stop


def bound_json(bound: Bound) -> dict[str, Any]:
    return {"bound": bound.value, "shadow_prices": dict(bound.shadow_prices)}


def print_results(
    market: Market, results: Mapping[str, Result], bound: Bound | None = None
) -> None:
    currency = market.settings.currency
    table = Table("", box=box.SIMPLE_HEAD, pad_edge=False)
    shares = ["Share of\nbound"] if bound else []
    served = f"Served\nof {len(market.tasks):,}"
    for heading in (f"Profit\n{currency}", *shares, served, f"Revenue\n{currency}", "Empty\nkm"):
        table.add_column(heading, justify="right", overflow="fold")
    for name, result in results.items():
        share = [f"{result.profit / bound.value:.2%}" if bound.value else "-"] if bound else []
        figures = (f"{result.served:,}", f"{result.revenue:,.2f}", f"{result.empty_km:,.0f}")
        table.add_row(name, f"{result.profit:,.2f}", *share, *figures)
    if bound:
        table.add_row("bound on any plan", f"{bound.value:,.2f}", style="dim")
    out.print(table)
