"""Algorithm 4."""

from ridemarket.compiled import Floats
from ridemarket.dispatch.candidates import Candidates
from ridemarket.market.task import Task


class MaxMargin:
    """Send the driver whose profit grows most."""

    def score(self, task: Task, candidates: Candidates) -> Floats:
        return candidates.margin
