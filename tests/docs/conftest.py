import pytest

from ridemarket.dispatch import policies


@pytest.fixture(autouse=True)
def _policies_of_its_own(monkeypatch):
    monkeypatch.setattr(policies, "POLICIES", dict(policies.POLICIES))
    policies._register_from.cache_clear()
