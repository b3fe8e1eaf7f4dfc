"""What the page asks about a market, each answered from one snapshot of the ledger."""

import math
from datetime import UTC, datetime
from http import HTTPStatus

from ridemarket_console.ledger import Row, Snapshot
from ridemarket_console.refusal import RefusalError

MAX_LISTED_MARKETS = 1000
MAX_FOOTPRINT_PLACES = 20_000
MAX_MATCHES = 10

_MOST_BARS = 120
_ROUND_BARS_S = [60 * minutes for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)]
_DAY_S = 86_400


def markets(ledger: Snapshot) -> list[Row]:
    return ledger.rows("markets", most=MAX_LISTED_MARKETS)


def settings(ledger: Snapshot) -> Row:
    if found := ledger.row("market"):
        return found
    raise RefusalError(
        HTTPStatus.NOT_FOUND,
        f"The ledger has no market {ledger.market_id!r}. Choose one from the list.",
    )


def market(ledger: Snapshot) -> Row:
    """Its settings, the time that it covers, and its demand over that time."""
    found = settings(ledger)
    (progress,), (span,) = ledger.rows("last_sequence"), ledger.rows("span", closed=found["closed"])
    bar_s = _bar_width_s(span["latest_at"] - span["starts_at"] if span["requests"] else 0)
    return found | progress | span | {"bar_s": bar_s, "demand": ledger.rows("demand", bar_s=bar_s)}


def footprint(ledger: Snapshot) -> list[tuple[float, float]]:
    settings(ledger)
    return [(row["lat"], row["lon"]) for row in ledger.rows("footprint", most=MAX_FOOTPRINT_PLACES)]


def scene(ledger: Snapshot, start: float, end: float) -> Row:
    """All that it takes to draw any moment between two times, and to add up the totals by then."""
    settings(ledger)
    between = {"start": _instant(start), "end": _instant(end)}
    parts = ("shifts", "assignments", "rejections", "drives", "earlier")
    return {
        "start": start,
        "end": end,
        "totals": ledger.row("scene_totals", **between),
        **{part: ledger.rows(f"scene_{part}", **between) for part in parts},
    }


def task(ledger: Snapshot, task_id: str, at: float) -> Row:
    """Of several with that id, the one published nearest to `at`."""
    namesakes = [
        *ledger.rows("task_assigned", task_id=task_id),
        *ledger.rows("task_rejected", task_id=task_id),
    ]
    if not namesakes:
        raise _absent(ledger, "task", task_id)
    return min(namesakes, key=lambda row: abs(row["published_at"] - at))


def driver(ledger: Snapshot, driver_id: str, at: float) -> Row:
    """The shift nearest to `at` with its work, and the driver's earnings over all shifts."""
    shift = ledger.row("driver_shift", driver_id=driver_id, at=_instant(at))
    if not shift:
        raise _absent(ledger, "driver", driver_id)
    during = {"start": _instant(shift["shift_start"]), "end": _instant(shift["shift_end"])}
    return shift | {
        "assignments": ledger.rows("driver_assignments", driver_id=driver_id, **during),
        "drives": ledger.rows("driver_drives", driver_id=driver_id, **during),
        "earnings": ledger.row("driver_earnings", driver_id=driver_id),
    }


def search(ledger: Snapshot, text: str) -> list[Row]:
    return ledger.rows("search", text=text, most=MAX_MATCHES)


def _bar_width_s(span_s: float) -> int:
    least_s = span_s / _MOST_BARS
    whole_days_s = math.ceil(least_s / _DAY_S) * _DAY_S
    return next((width_s for width_s in _ROUND_BARS_S if width_s >= least_s), whole_days_s)


def _instant(time: float) -> datetime:
    return datetime.fromtimestamp(time, UTC)


def _absent(ledger: Snapshot, kind: str, name: str) -> RefusalError:
    return RefusalError(
        HTTPStatus.NOT_FOUND,
        f"Market {ledger.market_id!r} has no {kind} {name!r}. Search for a part of the id.",
    )
