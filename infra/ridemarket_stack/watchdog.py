"""A process that stops the stack's children if the stack itself is killed.

It learns of each child through a pipe, and of the stack's death when that pipe closes. Linux's
parent-death signal would save a process, but macOS lacks it and it needs code between fork and
exec, which is unsafe beside threads.
"""

import os
import subprocess
import sys
from contextlib import suppress
from signal import Signals

from ridemarket_stack import killing


class Watchdog:
    """The stack's end of the pipe."""

    def __init__(self) -> None:
        reading_end, self._pipe = os.pipe()
        self._process = subprocess.Popen(
            # Run by path, it spares the time and memory of importing the project.
            [sys.executable, "-P", killing.__file__],
            stdin=reading_end,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        os.close(reading_end)

    def watch(self, pid: int, stop_signal: Signals) -> None:
        # If the watchdog was killed, the pid files still let the next start clean up.
        with suppress(BrokenPipeError):
            os.write(self._pipe, f"{pid} {stop_signal.value}\n".encode())

    def dismiss(self) -> None:
        """For when no child is left."""
        self._process.kill()
        self._process.wait()
        os.close(self._pipe)
