"""The policy that goes beyond the paper."""

from ridemarket.dispatch.policies.max_margin import MaxMargin


class Lookahead(MaxMargin):
    """Send the driver whose margin and later worth add up to most, and move the idle ones.

    That takes more than a score: the engine hands the market to `dispatch.lookahead.Planner`,
    which falls back on the margin for a task that it cannot place.
    """
