"""Runs `ridemarket` as a user would."""

import json
import os
import subprocess
import sys
from pathlib import Path

PROGRAM = str(Path(sys.executable).with_name("ridemarket"))


def ridemarket(*arguments, env=None, status=0, **options):
    done = subprocess.run(
        [PROGRAM, *map(str, arguments)],
        env=os.environ | (env or {}),
        capture_output=True,
        text=True,
        check=False,
        **options,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def ridemarket_json(*arguments, **options):
    return json.loads(ridemarket(*arguments, "--json", **options).stdout)
