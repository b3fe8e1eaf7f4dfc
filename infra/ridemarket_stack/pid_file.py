"""A process's id on disk, with its start time, because the system gives ids out again."""

from contextlib import suppress
from pathlib import Path

import psutil

from ridemarket_stack.atomic import write_private
from ridemarket_stack.killing import is_alive

# Start times are derived from the boot time, which is in whole seconds and moves with the clock.
_START_TIME_SLACK_S = 1.5


class PidFile:
    """`NAME.pid` holds the id alone, so that `kill $(cat NAME.pid)` works."""

    def __init__(self, path: Path) -> None:
        self._pid = path
        self._started = path.with_suffix(".started")

    def write(self, pid: int) -> None:
        with suppress(psutil.NoSuchProcess):
            write_private(self._started, f"{psutil.Process(pid).create_time()}\n")
            write_private(self._pid, f"{pid}\n")

    def living_process(self) -> psutil.Process | None:
        """The very process that was recorded, if it still runs."""
        with suppress(OSError, ValueError, psutil.Error):
            process = psutil.Process(int(self._pid.read_text()))
            drift_s = abs(process.create_time() - float(self._started.read_text()))
            if drift_s <= _START_TIME_SLACK_S and is_alive(process):
                return process
        return None

    def remove(self) -> None:
        self._pid.unlink(missing_ok=True)
        self._started.unlink(missing_ok=True)
