"""What a policy or a plan earned, for a program to read."""

from dataclasses import fields
from typing import Any

from ridemarket import Bound, Evaluation, Settings, Solution
from ridemarket.market.evaluation import Earnings
from ridemarket.market.plan import Routes
from ridemarket.reports.plan_file import routes_json
from ridemarket.reports.timetable import timetable
from ridemarket_cli.subject import Answer


def earnings_json(earnings: Earnings) -> dict[str, Any]:
    return {field.name: getattr(earnings, field.name) for field in fields(Earnings)}


def result_json(earnings: Earnings, routes: Routes) -> dict[str, Any]:
    return earnings_json(earnings) | {"routes": routes_json(routes)}


def bound_json(bound: Bound) -> dict[str, Any]:
    if bound.shadow_prices is None:
        return {"bound": bound.value}
    return {"bound": bound.value, "shadow_prices": dict(bound.shadow_prices)}


def solution_json(solution: Solution) -> dict[str, Any]:
    return result_json(solution, solution.routes) | {
        "method": solution.method,
        "objective": solution.objective,
        "gap": solution.gap,
        "optimal": solution.optimal,
        "cut_short": solution.cut_short,
        "rejections": dict(solution.unserved),
    }


def itineraries_json(plan: Evaluation, settings: Settings) -> dict[str, Any]:
    days = {
        driver_id: {
            "profit": day.profit,
            "repaid": day.repaid,
            "stops": [row._asdict() for row in timetable(day, settings.timezone)],
        }
        for driver_id, day in plan.itineraries.items()
    }
    return {"itineraries": days}


def live_json(answer: Answer[Any]) -> dict[str, Any]:
    if (live := answer.live) is None:
        return {}
    return {"live": earnings_json(live) | {"policy": live.policy, "closed": live.closed}}
