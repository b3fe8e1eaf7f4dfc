"""Checks that earlier markets can stand as the history of this one."""

from collections.abc import Sequence

import numpy as np

from ridemarket.dispatch.history import UsualDemand
from ridemarket.dispatch.lookahead.earlier_days import history_of
from ridemarket.dispatch.policies import policy_named
from ridemarket.dispatch.policies.lookahead import Lookahead
from ridemarket.errors import InputError
from ridemarket.market.market import Market
from ridemarket.market.travel import TravelModel

_SAME_CITY_KM = 100.0
_DRIVERS_COMPARED = 100


def history_for(market: Market, policy: str, earlier: Sequence[Market]) -> tuple[UsualDemand, ...]:
    if not earlier:
        return ()
    if not isinstance(policy_named(policy), Lookahead):
        raise InputError(f"policy {policy!r} makes no use of a history. Use lookahead.")
    origins = [driver.origin for driver in market.drivers[:_DRIVERS_COMPARED]]
    travel, today = TravelModel(1.0), market.settings
    for number, day in enumerate(earlier, 1):
        if day.settings.currency != today.currency:
            raise InputError(
                f"history market {number} is in {day.settings.currency}, and this market in "
                f"{today.currency}. Name earlier days of the same city."
            )
        pickups = [[task.pickup] for task in day.tasks[:_DRIVERS_COMPARED]]
        if origins and pickups and (km := np.min(travel.km(pickups, origins))) > _SAME_CITY_KM:
            raise InputError(
                f"history market {number} lies {km:,.0f} km from this market's drivers. "
                "Name earlier days of the same city."
            )
    # Today's costs, speed and clock decide what the earlier requests mean.
    return history_of(Market(day.tasks, (), today) for day in earlier)
