import os
import shlex
import signal
import socket
import subprocess

import psutil
import pytest

from tests.support.cli import PROGRAM, ridemarket, ridemarket_json
from tests.support.system import eventually
from tests.support.up import servers_of, started


def processes_in(state_dir):
    def uses_it(process):
        return process.environ().get("RIDEMARKET_STATE_DIR") == str(state_dir) or any(
            str(state_dir) in word for word in (*process.cmdline(), process.cwd())
        )

    found = []
    for process in psutil.process_iter():
        try:
            found += [process] if uses_it(process) else []
        except psutil.Error:
            continue
    return found


@pytest.fixture
def state_dir(tmp_path):
    yield tmp_path / "my state"
    assert processes_in(tmp_path / "my state") == []


def test_run_starts_everything_and_says_how_to_query_the_ledger_afterwards(state_dir):
    env = {"RIDEMARKET_STATE_DIR": str(state_dir)}
    report = ridemarket("run", "--time-limit", 2, env=env).stdout
    for heading in ("Profit", "Share of", "Served", "Revenue", "Empty"):
        assert heading in report
    for row in ("live, max-margin", "offline, greedy", "offline, best", "bound on any plan"):
        assert row in report
    assert processes_in(state_dir) == []
    _, *suggested = shlex.split(report.splitlines()[-1])
    assert len(ridemarket_json(*suggested, env=env)) == 10


def test_run_uses_the_servers_of_a_bare_stack_and_ctrl_c_stops_them(state_dir, tmp_path):
    ridemarket("generate", "--out", tmp_path / "city", "--tasks", 40, "--drivers", 8)
    with subprocess.Popen([PROGRAM, "up", "--bare", "--state-dir", state_dir]) as up:
        try:
            eventually((state_dir / "env").exists)
            env = dict(line.split("=", 1) for line in (state_dir / "env").read_text().splitlines())
            live = ridemarket_json("run", tmp_path / "city", env=env)
            rows = ridemarket_json("sql", "SELECT market_id, served FROM market_summary", env=env)
            assert rows == [{"market_id": live["market_id"], "served": live["served"]}]
            others = max(live["profit"], live["greedy"]["profit"])
            assert others - 1e-6 <= live["offline"]["profit"] <= live["bound"] + 1e-6
        finally:
            up.send_signal(signal.SIGINT)
    assert up.returncode == 0
    assert not (state_dir / "env").exists()


def test_run_uses_the_token_file_and_the_policy_of_a_running_stack(
    state_dir, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    ridemarket("generate", "--out", "city", "--tasks", 40, "--drivers", 8)
    (tmp_path / "token").write_text("only-the-stack-was-told")
    (tmp_path / "mine.py").write_text("class Mine:\n  def score(self, _, c): return c.margin\n")
    env = {"RIDEMARKET_STATE_DIR": str(state_dir), "RIDEMARKET_POLICIES": "mine=mine.py:Mine"}
    with started("up", env=env | {"RIDEMARKET_TOKEN_FILE": "token"}) as up:
        servers_of(up, state_dir)
        live = ridemarket_json("run", "city", "--policy", "mine", "--time-limit", 2, env=env)
        assert ridemarket_json("replay", "city", "--policy", "mine", env=env)["decisions"] > 40
    assert live["routes"] == ridemarket_json("simulate", "city")["routes"]


def test_ctrl_c_in_the_middle_of_a_run_leaves_nothing_behind(state_dir):
    env = os.environ | {"RIDEMARKET_STATE_DIR": str(state_dir)}
    command = [PROGRAM, "run", "--speed", "1", "--time-limit", "3600"]
    with subprocess.Popen(command, env=env, stderr=subprocess.PIPE, text=True) as run:
        log = state_dir / "logs/dispatcher.log"
        eventually(lambda: log.exists() and "partition loaded" in log.read_text())
        run.send_signal(signal.SIGINT)
        assert "Traceback" not in run.communicate()[1]
    assert run.returncode != 0


@pytest.mark.parametrize(
    ("variable", "form"),
    [("RIDEMARKET_KAFKA", "{}"), ("RIDEMARKET_DATABASE_URL", "postgresql://me:hunter2@{}/db")],
)
def test_a_server_that_does_not_answer_gets_one_clear_message(variable, form):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        failure = ridemarket("run", env={variable: form.format(address)}, status=1)
    (message,) = failure.stderr.splitlines()
    assert address in message
    assert variable in message
    assert "hunter2" not in message
