"""Tells a user's policy from ridemarket's, since a failure means something else in each."""

from ridemarket.dispatch.policies import POLICIES


def is_users_own(policy: str) -> bool:
    return policy in POLICIES and not POLICIES[policy].__module__.startswith("ridemarket.")
