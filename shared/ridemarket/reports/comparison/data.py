"""A comparison for a program to read."""

from collections import Counter
from dataclasses import fields
from typing import Any

from ridemarket.market.evaluation import Earnings
from ridemarket.reports.comparison.earnings import EarningsSpread
from ridemarket.reports.comparison.hours import Hours
from ridemarket.reports.comparison.running import Comparison
from ridemarket.reports.comparison.workdays import workdays_of
from ridemarket.reports.outcome import Outcome


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    market, hours = comparison.market, Hours(comparison.market)

    def figures(outcome: Outcome) -> dict[str, Any]:
        spread = EarningsSpread.of(workdays_of(market, outcome.result))
        return {
            "online": outcome.is_online,
            **{field.name: getattr(outcome.result, field.name) for field in fields(Earnings)},
            "share_of_bound": comparison.share_of_bound(outcome),
            "served_share": comparison.served_share(outcome),
            "lost": dict(Counter(outcome.lost.values())),
            "served_by_hour": hours.count(without=outcome.lost),
            "driver_profit": spread._asdict() if spread else None,
            "cut_short": outcome.cut_short,
            "seconds": outcome.seconds,
        }

    return {
        "tasks": len(market.tasks),
        "drivers": len(market.drivers),
        "currency": market.settings.currency,
        "bound": comparison.bound,
        "hours": hours.labels,
        "requests_by_hour": hours.count(),
        "results": {outcome.name: figures(outcome) for outcome in comparison.outcomes},
        "notes": comparison.notes,
    }
