"""Lets everyone who watches a market share one reading of it."""

import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Generic, TypeVar

FRESH_S = 0.8
"""A little under the time between a page's polls, so that a lone viewer always gets news."""

_Answer = TypeVar("_Answer")


class SharedAnswers(Generic[_Answer]):
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._recent: dict[Hashable, tuple[float, Future[_Answer]]] = {}

    def get(self, question: Hashable, work_out: Callable[[], _Answer]) -> _Answer:
        """The answer, or the failure, of whoever asked the same a moment ago, if anyone did."""
        now, mine = self._clock(), Future[_Answer]()
        with self._lock:
            self._recent = {q: kept for q, kept in self._recent.items() if now - kept[0] < FRESH_S}
            _, answer = self._recent.setdefault(question, (now, mine))
        if answer is mine:
            try:
                mine.set_result(work_out())
            except Exception as error:  # noqa: BLE001 (result() raises it again)
                mine.set_exception(error)
        return answer.result()
