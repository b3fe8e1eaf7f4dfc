"""The rules for choosing among a task's candidates."""

import os
import re
from functools import cache
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from ridemarket.compiled import Floats
from ridemarket.dispatch.candidates import Candidates
from ridemarket.dispatch.policies.loading import VARIABLE, classes_in
from ridemarket.dispatch.policies.lookahead import Lookahead
from ridemarket.dispatch.policies.max_margin import MaxMargin
from ridemarket.dispatch.policies.nearest import Nearest
from ridemarket.errors import InputError, Problem, RidemarketError
from ridemarket.market.task import Task

DEFAULT_POLICY = "max-margin"


class Policy(Protocol):
    """Chooses a task's driver. A restart makes a new one, so it must remember nothing."""

    def score(self, task: Task, candidates: Candidates) -> ArrayLike:
        """One score per candidate. The highest wins, and a tie goes to the smallest driver id."""


POLICIES: dict[str, type[Policy]] = {
    "max-margin": MaxMargin,
    "nearest": Nearest,
    "lookahead": Lookahead,
}
_BUILT_IN = frozenset(POLICIES.values())


def register_policy(name: str, policy: type[Policy]) -> None:
    """Let this process use a class of your own under a name. It is made without arguments."""
    if not re.fullmatch(r"[A-Za-z0-9][\w.-]{0,49}", name):
        raise InputError(f"{name!r} cannot name a policy. Use up to 50 letters, digits and dashes.")
    if POLICIES.get(name) in _BUILT_IN:
        raise InputError(f"{name!r} is one of ridemarket's own policies. Choose another name.")
    if not isinstance(policy, type) or not callable(getattr(policy, "score", None)):
        raise InputError(
            f"policy {name!r} is {policy!r}. Give a class with a method score(task, candidates)."
        )
    POLICIES[name] = policy


def policy_names() -> list[str]:
    _register_from(os.environ.get(VARIABLE, ""))
    return list(POLICIES)


def policy_named(name: str) -> Policy:
    if name not in (known := policy_names()):
        message = (
            f"policy ({name[:50]!r}) is unknown. Use one of {', '.join(known)}, "
            f"or name your own in {VARIABLE}."
        )
        raise InputError(Problem(message, field="policy"))
    return POLICIES[name]()


def scores_of(policy: Policy, task: Task, candidates: Candidates) -> Floats:
    if type(policy) in _BUILT_IN:
        return policy.score(task, candidates)  # type: ignore[return-value]
    # An InputError would promise that the event changed nothing, an OSError that a restart helps.
    try:
        given = policy.score(task, candidates.copy())
    except (InputError, OSError) as error:
        raise RidemarketError(f"{type(policy).__name__}.score failed: {error}") from error
    scores = np.array(given, np.float64)
    if scores.shape != (len(candidates),) or not np.isfinite(scores).all():
        raise RidemarketError(
            f"{type(policy).__name__}.score returned {given!r:.100} for task {task.task_id!r}. "
            f"Return a finite number for each of its {len(candidates)} candidates."
        )
    return scores


@cache
def _register_from(setting: str) -> None:
    for name, policy in classes_in(setting):
        register_policy(name, policy)
