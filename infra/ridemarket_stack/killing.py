"""Ending processes that are not our children, and so cannot be waited for.

This file is also the watchdog's program, so it imports nothing of the project.
"""

import sys
import time
from collections.abc import Collection, Iterable
from contextlib import suppress

import psutil

_GRACE_S = 5.0
_DEATH_TIMEOUT_S = 10.0


def is_alive(process: psutil.Process) -> bool:
    """A zombie counts as dead: in a container, nothing may ever collect it."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def with_descendants(processes: Iterable[psutil.Process]) -> set[psutil.Process]:
    family = set()
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            family |= {process, *process.children(recursive=True)}
    return family


def wait_for_death(processes: Collection[psutil.Process], timeout_s: float) -> None:
    deadline = time.monotonic() + timeout_s
    while any(map(is_alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.02)


def kill(processes: Iterable[psutil.Process]) -> None:
    """Kills them and their descendants. psutil refuses to signal an id that has been reused."""
    family = with_descendants(processes)
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    wait_for_death(family, _DEATH_TIMEOUT_S)


def stop_at_end_of_input() -> None:
    """Reads lines of `PID SIGNAL`, and stops those processes when there are no more."""
    stop_signals: dict[psutil.Process, int] = {}
    for line in sys.stdin:
        pid, stop_signal = map(int, line.split())
        stop_signals = {child: sig for child, sig in stop_signals.items() if child.is_running()}
        with suppress(psutil.NoSuchProcess):
            stop_signals[psutil.Process(pid)] = stop_signal

    family = with_descendants(stop_signals)
    for child, stop_signal in stop_signals.items():
        with suppress(psutil.NoSuchProcess):
            child.send_signal(stop_signal)
    wait_for_death(stop_signals, _GRACE_S)
    kill(family)


if __name__ == "__main__":
    stop_at_end_of_input()
