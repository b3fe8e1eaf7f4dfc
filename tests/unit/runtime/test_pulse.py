import subprocess
import sys
from types import SimpleNamespace

from ridemarket_runtime import pulse
from ridemarket_runtime.pulse import Pulse

STUCK = """
import threading
from ridemarket_runtime.logs import start_logging
from ridemarket_runtime.pulse import Pulse

def wait_for_ever():
    Pulse("read").exit_when_stalled(limit_s=0.5)
    threading.Event().wait()

start_logging("test", "INFO")
wait_for_ever()
"""


def test_a_service_is_healthy_only_while_every_duty_beats(monkeypatch):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    monkeypatch.setattr(pulse, "time", clock)
    service = Pulse("read", "saved")
    service.beat("read")
    assert service.ailment() == "starting"
    service.beat("saved")
    assert service.ailment() is None
    clock.now = 20
    service.beat("read")
    assert service.ailment() == "has not saved for 20 s"
    service.beat("saved")
    assert service.ailment() is None


def test_a_stalled_service_exits_and_says_where_it_was_stuck():
    done = subprocess.run([sys.executable, "-c", STUCK], capture_output=True, text=True)
    assert done.returncode == 1
    assert "has not read for" in done.stderr
    assert "in wait_for_ever" in done.stderr
