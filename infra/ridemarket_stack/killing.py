"""Ending processes that are not our children, and so cannot be waited for."""

import time
from collections.abc import Collection, Iterable
from contextlib import suppress

import psutil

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
