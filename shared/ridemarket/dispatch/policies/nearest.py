"""Algorithm 3."""

from ridemarket.compiled import Floats
from ridemarket.dispatch.candidates import Candidates
from ridemarket.market.task import Task


class Nearest:
    """Send the driver who arrives first. The score is the seconds to spare."""

    def score(self, task: Task, candidates: Candidates) -> Floats:
        return task.pickup_by - candidates.arrives_at
