"""The time, the iterations and the threads that one run may use."""

import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

from ridemarket.compiled import working_time
from ridemarket.planning.limits import DEFAULT_TIME_LIMIT_S, Limits

_Item = TypeVar("_Item")


class Effort:
    """The clock only ever cuts a run short. What is tried, and in which order, goes by counts."""

    def __init__(self, limits: Limits, stop: threading.Event | None) -> None:
        self._started = working_time()
        unlimited = limits.time_limit_s is None and limits.iterations is not None
        self._seconds = math.inf if unlimited else limits.time_limit_s or DEFAULT_TIME_LIMIT_S
        self._most_iterations = math.inf if limits.iterations is None else limits.iterations
        self._stop = stop or threading.Event()
        self.iterations = 0
        self.threads = limits.threads or _core_count()
        self._pool = ThreadPoolExecutor(self.threads, "planning")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._seconds = 0
        self._pool.shutdown()

    def set_aside(self, seconds: float) -> None:
        self._seconds -= seconds

    @property
    def elapsed_s(self) -> float:
        return working_time() - self._started

    @property
    def seconds_left(self) -> float:
        return 0.0 if self._stop.is_set() else max(0.0, self._seconds - self.elapsed_s)

    @property
    def out_of_time(self) -> bool:
        return self.seconds_left == 0

    @property
    def spent(self) -> bool:
        return self.iterations >= self._most_iterations or self.out_of_time

    def share_out(self, work: Callable[[_Item, int], object], items: Sequence[_Item]) -> bool:
        """Call `work(item, thread)` for each item. Returns whether there was time for all."""
        queue = iter(items)

        def drain(thread: int) -> bool:
            for item in queue:
                if self.out_of_time:
                    return False
                work(item, thread)
            return True

        others = [self._pool.submit(drain, n) for n in range(1, min(self.threads, len(items)))]
        return all([drain(0), *(other.result() for other in others)])


def _core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
