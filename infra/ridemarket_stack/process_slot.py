"""The place of one program's current process."""

import os
import signal
import subprocess
import threading
from contextlib import suppress
from typing import BinaryIO

from ridemarket_stack.log_file import LogFile
from ridemarket_stack.pid_file import PidFile
from ridemarket_stack.program import Command
from ridemarket_stack.watchdog import Watchdog


class SlotClosedError(Exception):
    """The stack is stopping, so nothing more may start."""


class ProcessSlot:
    """Holds one process at a time. One thread fills it, and another may close it at any moment."""

    def __init__(self, log: LogFile, pid_file: PidFile, watchdog: Watchdog) -> None:
        self.closed = threading.Event()
        self._log = log
        self._pid_file = pid_file
        self._watchdog = watchdog
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._stop_signal = signal.SIGTERM

    def start(self, command: Command) -> subprocess.Popen[bytes]:
        with self._lock:
            if self.closed.is_set():
                raise SlotClosedError
            with self._log.open_for_attempt() as output:
                process = self._process = _spawn(command, output)
            self._stop_signal = command.stop_signal
            self._watchdog.watch(process.pid, command.stop_signal)
            self._pid_file.write(process.pid)
        assert process.stdin is not None
        with suppress(BrokenPipeError), process.stdin:
            process.stdin.write(command.stdin.encode())
        return process

    def close(self) -> None:
        """Refuses further starts, and asks the current process to stop."""
        with self._lock:
            self.closed.set()
            if self._process is not None:
                self._process.send_signal(self._stop_signal)

    def wait(self, timeout_s: float) -> None:
        if (process := self._process) is not None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(timeout_s)

    def clear(self) -> None:
        """Kills the process, if it still runs, and whatever it started in its group."""
        with self._lock:
            if self._process is not None:
                # macOS answers "not permitted" for a group that holds only zombies.
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._process.pid, signal.SIGKILL)
                self._process.wait()
                self._process = None
                self._pid_file.remove()


def _spawn(command: Command, output: BinaryIO) -> subprocess.Popen[bytes]:
    account = command.account
    return subprocess.Popen(
        command.argv,
        cwd=command.cwd,
        env=command.env,
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=output,
        user=account.uid if account else None,
        group=account.gid if account else None,
        extra_groups=[] if account else None,
        # Out of reach of the terminal's Ctrl-C, so that we choose the order in which things stop.
        start_new_session=True,
    )
