"""A comparison's figures, in rows."""

from collections import Counter
from collections.abc import Mapping

from ridemarket.dispatch.decisions import Ending
from ridemarket.market.reasons import Reason
from ridemarket.reports.comparison.earnings import EarningsSpread
from ridemarket.reports.comparison.running import Comparison
from ridemarket.reports.wording import UNDEFINED, Table, money, percent

_REASONS: dict[str, str] = {
    Reason.NO_DRIVER_IN_REACH: "No driver could be there in time",
    Reason.TASK_CAP_REACHED: "Drivers had reached their cap",
    Reason.WINDOW_TOO_SHORT: "Drivers were too slow for the ride",
    Reason.SHIFT_ENDS_TOO_SOON: "Shifts ended too soon",
    Reason.UNPROFITABLE: "It would have lost money",
    Reason.DRIVERS_BUSY: "Drivers had better tasks",
    Reason.CANCELLED: "The rider cancelled",
    Ending.NO_SHOW: "The rider did not turn up",
}


def totals(comparison: Comparison) -> Table:
    """The last row is the bound."""
    currency = comparison.market.settings.currency
    rows = [
        [
            f"{outcome.name} (cut short)" if outcome.cut_short else outcome.name,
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


def earnings(spreads: Mapping[str, EarningsSpread], currency: str) -> Table:
    rows = [
        [
            name,
            money(spread.median, currency),
            percent(spread.idle_share),
            UNDEFINED if spread.gini is None else f"{spread.gini:z.2f}",
        ]
        for name, spread in spreads.items()
    ]
    return Table(["", f"Median\n{currency}", "Drivers with\nno task", "Gini\nindex"], rows)


def reasons(comparison: Comparison) -> Table:
    counts = {outcome.name: Counter(outcome.lost.values()) for outcome in comparison.outcomes}
    rows = [
        [
            _REASONS.get(reason, reason.replace("_", " ").capitalize()),
            *(f"{count[reason]:,}" for count in counts.values()),
        ]
        for reason, _ in sum(counts.values(), Counter[str]()).most_common()
    ]
    return Table(["Why they were lost", *(name.replace(" ", "\n", 1) for name in counts)], rows)
