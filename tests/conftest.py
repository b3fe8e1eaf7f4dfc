import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")

pytest_plugins = ["tests.support.system"]


@pytest.fixture(autouse=True, scope="session")
def _away_from_the_users_own_servers(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("RIDEMARKET_")]:
            patch.delenv(name)
        patch.setenv("RIDEMARKET_STATE_DIR", str(tmp_path_factory.mktemp("default") / "state"))
        yield
