"""The rules for choosing among a task's candidates."""

from typing import Protocol

from ridemarket.compiled import Floats
from ridemarket.dispatch.candidates import Candidates
from ridemarket.dispatch.policies.max_margin import MaxMargin
from ridemarket.dispatch.policies.nearest import Nearest
from ridemarket.errors import InputError, Problem
from ridemarket.market.task import Task

DEFAULT_POLICY = "max-margin"


class Policy(Protocol):
    def score(self, task: Task, candidates: Candidates) -> Floats:
        """One score per candidate. The highest wins, and a tie goes to the smallest driver id."""


POLICIES: dict[str, type[Policy]] = {"max-margin": MaxMargin, "nearest": Nearest}


def policy_named(name: str) -> Policy:
    if name not in POLICIES:
        message = f"policy ({name[:50]!r}) is unknown. Use one of {', '.join(POLICIES)}."
        raise InputError(Problem(message, field="policy"))
    return POLICIES[name]()
