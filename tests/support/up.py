"""Runs `ridemarket up` as a user would, in another terminal."""

import os
import subprocess
from contextlib import contextmanager, suppress

import psutil

from ridemarket_runtime.environment import Environment
from ridemarket_stack import killing, published_settings
from tests.support.cli import PROGRAM
from tests.support.system import System, eventually


@contextmanager
def started(*arguments, env=None):
    """Yields the command's process. At the end it gets SIGTERM, and none of its own may be left."""
    argv, env = [PROGRAM, *arguments], os.environ | (env or {})
    with psutil.Popen(argv, env=env, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            family = killing.with_descendants([process])
            with suppress(psutil.NoSuchProcess):
                process.terminate()
            process.wait()
    assert not any(map(killing.is_alive, family))


def servers_of(up, state_dir):
    eventually(lambda: up.poll() is not None or published_settings(state_dir))
    assert up.poll() is None, up.stderr.read()
    return System(Environment().with_variables(published_settings(state_dir)))
