"""Supervision, with shell scripts for services."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from ridemarket.compiled import COMPILING
from ridemarket.errors import UnavailableError
from ridemarket_stack import LocalStack, killing, published_settings
from ridemarket_stack.killing import is_alive

OWNER = """
import sys, time
from pathlib import Path
import ridemarket_stack

ridemarket_stack.stack.SERVICE_GRACE_S = 3600
with ridemarket_stack.LocalStack("state") as stack:
    stack.start_postgres()
    stack.start_service("service", ["sh", "-c", sys.argv[1]], ready=Path("ready").exists)
    stack.wait_until_ready()
    stack.publish({"A": "1"})
    time.sleep(3600)
"""


def wait_until(condition):
    while not condition():
        time.sleep(0.02)


def check_forever(stack):
    wait_until(stack.check)


@pytest.fixture(autouse=True)
def _work_in_a_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def start_owner(tmp_path):
    """Runs a stack in a process group of its own, as a terminal would."""
    owners = []

    def start(service_script):
        owner = subprocess.Popen(
            [sys.executable, "-c", OWNER, service_script],
            start_new_session=True,
            # A test run in the background inherits an ignored Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        owners.append(owner)
        wait_until(lambda: published_settings("state") or owner.poll() is not None)
        assert owner.poll() is None
        return owner, psutil.Process(owner.pid).children(recursive=True)

    yield start
    for owner in owners:
        owner.kill()
        owner.wait()


def test_a_service_gets_its_settings_and_its_output_is_logged(tmp_path):
    log = tmp_path / "state/logs/echo.log"
    with LocalStack("state") as stack:
        argv = ["sh", "-c", "echo $CITY >&2; exec sleep 300"]
        stack.start_service("echo", argv, {"CITY": "Porto"}, ready=lambda: bool(log.read_text()))
        stack.wait_until_ready()
    assert log.read_text() == "Porto\n"


def test_a_service_comes_back_however_often_it_is_killed(tmp_path):
    progress = []
    with LocalStack("state", report=progress.append) as stack:
        stack.start_service("sleeper", ["sleep", "300"])
        for _ in range(25):
            stack.wait_until_ready()
            victim = stack.pid("sleeper")
            assert int((tmp_path / "state/pids/sleeper.pid").read_text()) == victim
            os.kill(victim, signal.SIGKILL)
            wait_until(lambda victim=victim: stack.pid("sleeper") != victim)
    assert sum("signal 9, restarting" in line for line in progress) == 25


def test_a_service_that_never_starts_is_reported_with_its_last_words(tmp_path):
    with LocalStack("state") as stack:
        argv = ["sh", "-c", "echo no such table; exit 3"]
        stack.start_service("ledger", argv, ready=lambda: False)
        with pytest.raises(UnavailableError) as raised:
            stack.wait_until_ready()
    assert str(raised.value).splitlines() == [
        "ledger does not start: it exited with status 3, 3 times.",
        "    no such table",
        f"The full log is {tmp_path}/state/logs/ledger.log",
    ]


def test_a_service_that_keeps_dying_after_it_was_ready_is_given_up(monkeypatch):
    monkeypatch.setattr("ridemarket_stack.restart_policy.LONGEST_DELAY_S", 0.01)
    with LocalStack("state") as stack:
        stack.start_service("ledger", ["sh", "-c", "sleep 0.05; exit 1"])
        with pytest.raises(UnavailableError, match="ledger keeps dying"):
            check_forever(stack)


def test_a_service_that_hangs_before_it_is_ready_is_given_up(monkeypatch):
    monkeypatch.setattr("ridemarket_stack.supervisor.READY_TIMEOUT_S", 0.1)
    with LocalStack("state") as stack:
        stack.start_service("ledger", ["sleep", "300"], ready=lambda: False)
        with pytest.raises(UnavailableError, match="ledger is not ready after"):
            stack.wait_until_ready()


def test_a_missing_program_is_named():
    with LocalStack("state") as stack:
        stack.start_service("ledger", ["./no-such-program"])
        with pytest.raises(UnavailableError, match=r"Cannot run ledger.*no-such-program"):
            stack.wait_until_ready()


def test_a_closed_progress_pipe_does_not_stop_the_stack():
    def report(line):
        raise BrokenPipeError

    with LocalStack("state", report=report) as stack:
        stack.start_service("sleeper", ["sleep", "300"])
        stack.wait_until_ready()
        assert psutil.pid_exists(stack.pid("sleeper"))


def test_a_service_that_will_not_stop_is_killed_with_its_children(tmp_path, monkeypatch):
    monkeypatch.setattr("ridemarket_stack.stack.SERVICE_GRACE_S", 0.1)
    with LocalStack("state") as stack:
        argv = ["sh", "-c", "trap '' TERM; sleep 3600 & touch ready; wait"]
        stack.start_service("stubborn", argv, ready=(tmp_path / "ready").exists)
        stack.wait_until_ready()
        service = psutil.Process(stack.pid("stubborn"))
        family = [service, *service.children()]
    wait_until(lambda: not any(map(is_alive, family)))
    assert not any((tmp_path / "state/pids").iterdir())


def test_ctrl_c_stops_the_services_while_the_servers_are_still_there(start_owner, tmp_path):
    note_status = "sleep 0.3; tail -n 1 state/postgres/postmaster.pid > status; exit"
    owner, family = start_owner(f"trap '{note_status}' TERM; touch ready; sleep 3600 & wait")
    os.killpg(owner.pid, signal.SIGINT)
    owner.wait()
    assert (tmp_path / "status").read_text().strip() == "ready"
    assert "database system is shut down" in (tmp_path / "state/logs/postgres.log").read_text()
    wait_until(lambda: not any(map(is_alive, family)))


def test_a_second_ctrl_c_ends_the_wait_and_still_leaves_nothing(start_owner, tmp_path):
    owner, family = start_owner("trap 'touch asked' TERM; touch ready; while :; do sleep 0.1; done")
    os.killpg(owner.pid, signal.SIGINT)
    wait_until((tmp_path / "asked").exists)
    os.killpg(owner.pid, signal.SIGINT)
    owner.wait()
    wait_until(lambda: not any(map(is_alive, family)))
    assert not (tmp_path / "state/env").exists()


def test_no_child_outlives_an_owner_that_is_killed(start_owner):
    owner, family = start_owner("touch ready; sleep 3600 & wait")
    owner.kill()
    wait_until(lambda: not any(map(is_alive, family)))
    assert published_settings("state") is None


def test_the_next_start_clears_up_when_the_watchdog_was_killed_too(start_owner):
    owner, family = start_owner("touch ready; sleep 3600 & wait")
    for process in family:
        with suppress(psutil.NoSuchProcess):
            if killing.__file__ in process.cmdline():
                process.kill()
    owner.kill()
    owner.wait()
    assert any(map(is_alive, family))
    with LocalStack("state") as stack:
        assert not any(map(is_alive, family))
        stack.start_postgres()
        stack.wait_until_ready()


def test_a_service_that_is_compiling_has_the_wait_explained():
    progress = []
    with LocalStack("state", report=progress.append) as stack:
        stack.start_service("optimizer", ["sh", "-c", 'echo "$0"; exec sleep 300', COMPILING])
        wait_until(lambda: f"optimizer: {COMPILING}" in progress)
    assert sum(COMPILING in line for line in progress) == 1


def test_a_death_on_a_full_disk_is_blamed_on_the_disk_and_not_retried(monkeypatch):
    monkeypatch.setattr("ridemarket_stack.disk.free_bytes", lambda folder: 0)
    progress = []
    with LocalStack("state", report=progress.append) as stack:
        stack.start_service("ledger", ["false"], ready=lambda: False)
        with pytest.raises(UnavailableError, match=r"ledger failed.*nearly full.*Free some space"):
            stack.wait_until_ready()
    assert progress == ["ledger: starting"]
