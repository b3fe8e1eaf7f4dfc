"""A comparison as one HTML page."""

from pathlib import Path
from typing import Any

from ridemarket.reports.comparison import charts, tables
from ridemarket.reports.comparison.clock import Clock
from ridemarket.reports.comparison.earnings import EarningsSpread
from ridemarket.reports.comparison.grid import Grid
from ridemarket.reports.comparison.hours import Hours
from ridemarket.reports.comparison.running import Comparison
from ridemarket.reports.comparison.timelines import Window
from ridemarket.reports.comparison.workdays import workdays_of
from ridemarket.reports.pages.looks import looks_of
from ridemarket.reports.pages.page import write_page


def write_comparison(comparison: Comparison, name: str, path: Path) -> None:
    ranking = sorted(comparison.outcomes, key=lambda outcome: -outcome.result.profit)
    looks = looks_of(outcome.name for outcome in comparison.outcomes)
    write_page(
        path,
        "comparison.html",
        name=name,
        comparison=comparison,
        online=next(outcome for outcome in ranking if outcome.is_online),
        offline=next(outcome for outcome in ranking if not outcome.is_online),
        looks=looks,
        totals=tables.totals(comparison),
        **(_details(comparison, looks) if comparison.market.tasks else {}),
    )


def _details(comparison: Comparison, looks: charts.Looks) -> dict[str, Any]:
    market, currency = comparison.market, comparison.market.settings.currency
    clock, pickups = Clock(market.settings.timezone), [task.pickup_by for task in market.tasks]
    hours, grid, window = Hours(market), Grid(market.tasks), Window(market)
    workdays = {o.name: workdays_of(market, o.result) for o in comparison.outcomes}
    spreads = {name: spread for name in workdays if (spread := EarningsSpread.of(workdays[name]))}
    return {
        "period": clock.period(min(pickups), max(pickups)),
        "total_charts": comparison.can_earn and charts.totals(comparison, looks),
        "earnings": tables.earnings(spreads, currency),
        "earnings_chart": comparison.can_earn and charts.earnings(spreads, looks, currency),
        "hours": hours,
        "hourly_charts": charts.by_hour(comparison, hours, looks),
        "grid": grid,
        "maps": charts.loss_maps(comparison, grid),
        "reasons": tables.reasons(comparison),
        "window": window,
        "window_period": clock.period(window.start, window.end),
        "timelines": {name: window.rows(days) for name, days in workdays.items()},
    }
