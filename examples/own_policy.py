"""A policy of one's own, beside the default one.

    python examples/own_policy.py

Or live:

    export RIDEMARKET_POLICIES=fair-share=examples/own_policy.py:FairShare
    ridemarket run --policy fair-share
"""

from numpy.typing import ArrayLike

from ridemarket import Candidates, Task, generate_city, register_policy, simulate


class FairShare:
    """Gives up a little margin, to send work to those who have earned least."""

    def score(self, task: Task, candidates: Candidates) -> ArrayLike:
        return candidates.margin - 0.1 * candidates.profit


def main() -> None:
    register_policy("fair-share", FairShare)
    city = generate_city(tasks=300, drivers=150)
    for policy in ("max-margin", "fair-share"):
        day = simulate(city, policy)
        print(f"{policy}: profit {day.profit:.0f}, shared among {len(day.routes)} drivers")


if __name__ == "__main__":
    main()
