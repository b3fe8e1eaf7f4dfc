"""An optimizer of a test's own."""

import json
import os
import subprocess
from contextlib import contextmanager

from tests.support.cli import PROGRAM


@contextmanager
def optimizer(*options, env=None):
    """Yields its address and its process, whose `log` is complete after the block."""
    command = [PROGRAM, "serve", "optimizer", "--listen=0", *options]
    env = os.environ | {name: str(value) for name, value in (env or {}).items()}
    with subprocess.Popen(command, env=env, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield json.loads(server.stderr.readline())["address"], server
        finally:
            server.terminate()
        server.log = server.communicate()[1]
    assert "Traceback" not in server.log
    assert server.returncode == 0
