"""Shares one time limit between planning and the work on either side of it."""

import time
from dataclasses import replace

from ridemarket.planning.limits import DEFAULT_TIME_LIMIT_S, Limits

# Planning gives a valid answer however little time it has, so a spent limit is no error.
_LEAST_S = 0.001


def left_of(limits: Limits, *, started_at: float, reserve_s: float = 0) -> Limits:
    """The limits less the time since `started_at` (monotonic), and that needed afterwards."""
    if limits.time_limit_s is None and limits.iterations is not None:
        return limits
    spent_s = time.monotonic() - started_at
    left_s = (limits.time_limit_s or DEFAULT_TIME_LIMIT_S) - spent_s - reserve_s
    return replace(limits, time_limit_s=max(left_s, _LEAST_S))
