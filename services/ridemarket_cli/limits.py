"""A planning command's limits, whose time runs from the start of the process to its exit."""

from typing import Any

from ridemarket import InputError, Limits
from ridemarket_cli import STARTED_AT
from ridemarket_runtime.time_budget import left_of

# Kept back from a time limit: for Python to exit, and for each form of the itineraries.
_EXIT_S = 0.4
_REPORT_S_PER_TASK = 50e-6


def limits_from_options(**options: Any) -> Limits:
    """A fault is reported under the name of its option."""
    try:
        return Limits(**{name: value for name, value in options.items() if value is not None})
    except InputError as error:
        problems = (p._replace(place=_option_for(p.field)) for p in error.problems)
        raise InputError(*problems) from None


def left_for_planning(limits: Limits, *, tasks_to_report: int = 0) -> Limits:
    reserve_s = _EXIT_S + _REPORT_S_PER_TASK * tasks_to_report
    return left_of(limits, started_at=STARTED_AT, reserve_s=reserve_s)


def _option_for(field: str) -> str:
    return "--" + field.removesuffix("_s").replace("_", "-")
