"""Dispatch and planning for ride and delivery markets.

The names here are the public API, and need no server. Submodules may change in any release.
"""

from ridemarket.dispatch.candidates import Candidates
from ridemarket.dispatch.decisions import (
    Cause,
    Decision,
    DriverMoved,
    Ending,
    MoveOrdered,
    RideEnded,
    RideStarted,
    TaskAssigned,
    TaskRejected,
)
from ridemarket.dispatch.policies import Policy, register_policy
from ridemarket.errors import InputError, Problem, RidemarketError, UnavailableError
from ridemarket.market.driver import Driver
from ridemarket.market.evaluation import Evaluation, evaluate
from ridemarket.market.folder import read_market, write_market
from ridemarket.market.itinerary import Itinerary, Visit
from ridemarket.market.market import Market
from ridemarket.market.objective import Objective
from ridemarket.market.plan import Move
from ridemarket.market.point import Point
from ridemarket.market.pricing import Tariff
from ridemarket.market.reasons import Reason
from ridemarket.market.settings import Settings
from ridemarket.market.task import Task
from ridemarket.planning.api import bound, solve
from ridemarket.planning.limits import Limits
from ridemarket.planning.results import Bound, Method, Progress, Solution
from ridemarket.playback.mishaps import Mishaps
from ridemarket.playback.simulation import Simulation, simulate
from ridemarket.reports.itineraries import write_itineraries_csv, write_itineraries_geojson
from ridemarket.reports.plan_file import read_plan
from ridemarket.traces.city import generate_city
from ridemarket.traces.importing import Imported, import_trace
from ridemarket.traces.recipe import Recipe
from ridemarket.traces.trips.options import TraceOptions

__all__ = [
    "Bound",
    "Candidates",
    "Cause",
    "Decision",
    "Driver",
    "DriverMoved",
    "Ending",
    "Evaluation",
    "Imported",
    "InputError",
    "Itinerary",
    "Limits",
    "Market",
    "Method",
    "Mishaps",
    "Move",
    "MoveOrdered",
    "Objective",
    "Point",
    "Policy",
    "Problem",
    "Progress",
    "Reason",
    "Recipe",
    "RideEnded",
    "RideStarted",
    "RidemarketError",
    "Settings",
    "Simulation",
    "Solution",
    "Tariff",
    "Task",
    "TaskAssigned",
    "TaskRejected",
    "TraceOptions",
    "UnavailableError",
    "Visit",
    "bound",
    "evaluate",
    "generate_city",
    "import_trace",
    "read_market",
    "read_plan",
    "register_policy",
    "simulate",
    "solve",
    "write_itineraries_csv",
    "write_itineraries_geojson",
    "write_market",
]
