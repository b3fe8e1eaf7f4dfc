"""A comparison's figures, in rows."""

from ridemarket.reports.comparison.running import Comparison
from ridemarket.reports.wording import Table, money, percent


def totals(comparison: Comparison) -> Table:
    """The last row is the bound."""
    currency = comparison.market.settings.currency
    rows = [
        [
            outcome.name,
            money(outcome.result.profit, currency),
            percent(comparison.share_of_bound(outcome), 2),
            percent(comparison.served_share(outcome)),
            money(outcome.result.revenue, currency),
            f"{outcome.result.empty_km:,.0f}",
        ]
        for outcome in comparison.outcomes
    ]
    return Table(
        [
            "",
            f"Profit\n{currency}",
            "Share of\nbound",
            "Tasks\nserved",
            f"Revenue\n{currency}",
            "Empty\nkm",
        ],
        [*rows, ["bound on any plan", money(comparison.bound, currency), "", "", "", ""]],
    )
