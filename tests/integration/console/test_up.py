import os
import subprocess

import httpx

from tests.support.cli import PROGRAM


def test_up_starts_the_console_and_prints_its_address(bare, system, tmp_path):
    optimizer = {"RIDEMARKET_OPTIMIZER": system.environment.optimizer}
    command, env = [PROGRAM, "up", "--state-dir", tmp_path / "s"], os.environ | bare.env | optimizer
    with subprocess.Popen(command, env=env, stderr=subprocess.PIPE, text=True) as up:
        try:
            url = next(line.split()[1] for line in up.stderr if line.startswith("Console: "))
            assert httpx.get(f"{url}api/markets", trust_env=False, timeout=30).json() == []
        finally:
            up.terminate()
            up.communicate()
    assert up.returncode == 0
