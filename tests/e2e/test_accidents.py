"""What happens to real users, at the command line. The stack's own tests have the finer cases."""

import os
import resource
import signal
import subprocess
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest

from ridemarket import generate_city, write_market
from ridemarket_stack import LocalStack, killing
from tests.support.cli import PROGRAM, ridemarket
from tests.support.system import eventually
from tests.support.up import servers_of, started


def cut_the_power(up):
    family = killing.with_descendants([up])
    for number in (signal.SIGSTOP, signal.SIGKILL):  # So that none sees another die.
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.send_signal(number)
    killing.wait_for_death(family, timeout_s=60)


def leave_debris(state_dir, stranger):
    """The old ids now belong to a stranger, and what was being written is torn."""
    for path in (*state_dir.glob("pids/*.pid"), state_dir / "owner.pid"):
        path.write_text(f"{stranger}\n")
    lock_file = state_dir / "postgres/postmaster.pid"
    lock_file.write_text(f"{stranger}\n" + lock_file.read_text().partition("\n")[2])
    for name in ("ports.json", "env.new", "pids/kafka.started", "kafka/server.properties"):
        (state_dir / name).write_bytes(bytes(40))
    for segment in state_dir.glob("kafka/data/market-events-*/*.log"):
        with segment.open("ab") as file:
            file.write(b"half a record")


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    folder = tmp_path_factory.mktemp("city")
    write_market(generate_city(tasks=40, drivers=8), folder)
    return folder


@pytest.fixture
def closed_pipe():
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    with closing(os.fdopen(writing_end, "w")) as pipe:
        yield pipe


def test_a_stack_keeps_its_data_through_a_second_up_and_a_power_cut(tmp_path):
    command = ("up", "--bare", "--state-dir", tmp_path)
    with started(*command) as up:
        servers = servers_of(up, tmp_path)
        refusal = ridemarket(*command, status=1).stderr
        assert f"in use by another stack (process {up.pid})" in refusal
        servers.produce("events", b"kept")
        servers.sql("CREATE TABLE fares AS SELECT 7 AS price")
        cut_the_power(up)

    with subprocess.Popen(["sleep", "600"]) as stranger:
        try:
            leave_debris(tmp_path, stranger.pid)
            with started(*command) as up:
                servers = servers_of(up, tmp_path)
                assert [record.value for record in servers.records("events")] == [b"kept"]
                assert servers.sql("SELECT price FROM fares") == [(7,)]
                assert [path for path in tmp_path.iterdir() if path.stat().st_mode & 0o077] == []
            assert stranger.poll() is None
        finally:
            stranger.kill()


def test_a_query_waits_for_an_up_that_is_still_booting_and_then_uses_its_ledger(tmp_path):
    env = {"RIDEMARKET_STATE_DIR": str(tmp_path)}
    with LocalStack(tmp_path) as booting, started("sql", "SELECT 1", env=env) as query:
        assert f"(process {os.getpid()})" in query.stderr.readline()
        url = booting.start_postgres()
        booting.wait_until_ready()
        booting.publish({"RIDEMARKET_DATABASE_URL": url})
        assert query.wait(60) == 0


def test_ctrl_c_during_the_first_download_stops_it_and_leaves_no_half_of_kafka(tmp_path):
    maven = tmp_path / "mvn"
    maven.write_text('#!/bin/sh\n[ "$1" = --version ] && exit\ntouch half.jar; sleep 600\n')
    maven.chmod(0o755)
    env = {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}", "XDG_CACHE_HOME": str(tmp_path)}
    with started("up", "--bare", "--state-dir", tmp_path / "state", env=env):
        eventually(lambda: list(tmp_path.glob("ridemarket/*/*/half.jar")))
    assert [path.suffix for path in tmp_path.glob("ridemarket/kafka*")] == [".lock"]


def test_a_file_that_does_not_fit_leaves_the_earlier_one_as_it_was(city, tmp_path):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    shifts = tmp_path / "shifts.csv"
    shifts.write_text("yesterday's")
    for command in (
        ["solve", city, "--method", "greedy", "--itineraries", shifts],
        ["generate", "--out", tmp_path / "city"],
    ):
        complaint = ridemarket(*command, status=1, preexec_fn=limit_file_size).stderr
        assert f"{command[-1]} cannot be written (File too large)" in complaint
    assert {path: path.read_text() for path in tmp_path.iterdir()} == {shifts: "yesterday's"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
@pytest.mark.parametrize("arguments", [["--version"], ["--help"], ["validate", "."]])
def test_output_to_a_full_disk_is_a_failure_told_in_one_line(city, arguments):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([PROGRAM, *arguments], cwd=city, stdout=full, stderr=subprocess.PIPE)
    (complaint,) = done.stderr.splitlines()
    assert (done.returncode, b"No space left on device" in complaint) == (1, True)


@pytest.mark.parametrize("arguments", [["--version"], ["--help"], ["validate", "."]])
def test_output_that_nobody_reads_ends_the_command_quietly(city, closed_pipe, arguments):
    argv = [PROGRAM, *arguments]
    done = subprocess.run(argv, cwd=city, stdout=closed_pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, b"")


def test_progress_that_nobody_reads_does_not_cost_the_result(city, closed_pipe):
    argv = [PROGRAM, "compare", city, "--time-limit", "1"]
    done = subprocess.run(argv, stdout=subprocess.PIPE, stderr=closed_pipe, text=True)
    assert done.returncode == 0
    assert "max-margin" in done.stdout
