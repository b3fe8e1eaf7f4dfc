"""One market of the experiment, put through every algorithm."""

from collections.abc import Callable
from dataclasses import dataclass

from ridemarket.market.evaluation import Earnings
from ridemarket.market.market import Market
from ridemarket.planning.api import bound, solve
from ridemarket.planning.limits import Limits
from ridemarket.planning.results import Method
from ridemarket.playback.simulation import simulate
from ridemarket.reports.experiment.design import Study
from ridemarket.reports.outcome import policies_to_compare, quotient

# Iterations end a search at the same point on any machine. They do not count for the integer
# program, though, which only the clock can end.
LIMITS = Limits(iterations=5_000, time_limit_s=120)


@dataclass(frozen=True, kw_only=True)
class Score:
    profit: float
    revenue: float
    served: int
    empty_km: float
    cut_short: bool


@dataclass(frozen=True, kw_only=True)
class Trial:
    tasks: int
    drivers: int
    lp_bound: float
    bound: float
    """What ratios are taken against: the LP bound or, on a small market, the exact optimum."""
    scores: dict[str, Score]
    """By the algorithm's name."""


MEASURES: dict[str, Callable[[Trial, Score], float | None]] = {
    "profit": lambda trial, score: score.profit,
    "performance_ratio": lambda trial, score: quotient(trial.bound, score.profit),
    "share_of_bound": lambda trial, score: quotient(score.profit, trial.bound),
    "revenue": lambda trial, score: score.revenue,
    "served_share": lambda trial, score: quotient(score.served, trial.tasks),
    "revenue_per_driver": lambda trial, score: quotient(score.revenue, trial.drivers),
    "tasks_per_driver": lambda trial, score: quotient(score.served, trial.drivers),
    "empty_km": lambda trial, score: score.empty_km,
}


def run_trial(market: Market, study: Study) -> Trial:
    greedy, best = (solve(market, method, limits=LIMITS) for method in (Method.GREEDY, Method.BEST))
    plans, lp_bound = {"greedy": greedy, "best": best}, best.bound.value
    if study is Study.SMALL:
        # `best` has mostly proven the optimum already, which takes too long to do twice.
        plans["exact"] = best if best.optimal else solve(market, Method.EXACT, limits=LIMITS)
        lp_bound = min(lp_bound, bound(market, limits=LIMITS).value)
    exact = plans.get("exact")
    return Trial(
        tasks=len(market.tasks),
        drivers=len(market.drivers),
        lp_bound=lp_bound,
        bound=exact.profit if exact and exact.optimal else lp_bound,
        scores={policy: _score(simulate(market, policy)) for policy in policies_to_compare()}
        | {name: _score(plan, cut_short=plan.cut_short) for name, plan in plans.items()},
    )


def _score(earnings: Earnings, *, cut_short: bool = False) -> Score:
    return Score(
        profit=float(earnings.profit),
        revenue=float(earnings.revenue),
        served=earnings.served,
        empty_km=float(earnings.empty_km),
        cut_short=cut_short,
    )
