"""A real disk that really fills up, which takes the right to mount one."""

import os
import subprocess
from contextlib import suppress

import pytest

from ridemarket_stack import killing
from tests.support.up import servers_of, started


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=200m", "tmpfs", disk]
    if os.geteuid() != 0 or subprocess.run(mount, capture_output=True).returncode != 0:
        pytest.skip("this user may not mount a tmpfs")
    yield disk
    subprocess.run(["umount", disk], check=True)


def fill(disk):
    with suppress(OSError), (disk / "ballast").open("wb", buffering=0) as ballast:
        while True:
            ballast.write(bytes(1 << 20))
    return disk / "ballast"


def test_a_disk_that_fills_up_stops_the_stack_and_costs_no_data(small_disk):
    state_dir = small_disk / "state"
    command = ("up", "--bare", "--state-dir", state_dir)
    with started(*command) as up:
        servers = servers_of(up, state_dir)
        servers.produce("events", b"kept")
        servers.sql("CREATE TABLE fares AS SELECT 7 AS price")
        family = killing.with_descendants([up])
        ballast = fill(small_disk)
        complaint = up.communicate()[1].splitlines()[-1]  # Kafka writes twice a second.
    assert up.returncode == 1
    assert f"the disk that holds {state_dir} is nearly full" in complaint
    assert not any(map(killing.is_alive, family))

    ballast.unlink()
    with started(*command) as up:
        servers = servers_of(up, state_dir)
        assert [record.value for record in servers.records("events")] == [b"kept"]
        assert servers.sql("SELECT price FROM fares") == [(7,)]
