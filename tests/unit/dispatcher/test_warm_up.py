import subprocess
import sys

from ridemarket.dispatch.policies import POLICIES
from ridemarket_dispatcher.warm_up import warm_up

# In a process of its own, where no other test has loaded a kernel.
KERNELS_LOADED_LATER = """
import gc
from numba.core.dispatcher import Dispatcher
from ridemarket import Mishaps, generate_city, simulate
from ridemarket_dispatcher.warm_up import warm_up
from tests.support.builders import driver, task
from tests.support.live import TaskPublished, open_market

def loaded():
    kernels = [each for each in gc.get_objects() if issubclass(type(each), Dispatcher)]
    return {(each.__name__, signature) for each in kernels for signature in each.signatures}

warm_up()
at_first = loaded()
mishaps = Mishaps(decline_rate=0.2, delay_rate=0.2, no_show_rate=0.1)
simulate(generate_city(600, 60, seed=1), "lookahead", mishaps=mishaps, may_turn_down=True)
open_market(driver()).handle(TaskPublished(task(price=0), needs_quote=True))
print(sorted(name for name, _ in loaded() - at_first))
"""


def test_no_kernel_is_left_for_a_busy_day_or_a_quote_to_load(pytestconfig):
    command = [sys.executable, "-c", KERNELS_LOADED_LATER]
    assert subprocess.check_output(command, cwd=pytestconfig.rootpath, text=True) == "[]\n"


def test_a_users_policy_that_raises_is_only_warned_of(monkeypatch, caplog):
    monkeypatch.setitem(POLICIES, "mine", type("Mine", (), {"score": lambda *_: 1 / 0}))
    warm_up()
    assert "Policy 'mine' failed" in caplog.text
