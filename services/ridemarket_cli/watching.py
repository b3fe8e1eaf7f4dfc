"""Planning as a person sees it: progress on standard error, and Ctrl-C to take what there is."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from typing import TypeVar

from ridemarket import Progress
from ridemarket_cli.output import LOG_INTERVAL_S, err, note

_Result = TypeVar("_Result")


def watch(work: Callable[..., _Result], describe: Callable[[Progress], str]) -> _Result:
    """Calls `work(progress=..., stop=...)`. A first Ctrl-C sets `stop`, and a second gives up."""
    stop, outcome = threading.Event(), Future[_Result]()

    def run() -> None:
        try:
            outcome.set_result(work(progress=lambda now: show(describe(now)), stop=stop))
        except BaseException as error:  # noqa: BLE001
            outcome.set_exception(error)

    with _status_line() as show, _stopping_on_ctrl_c(stop):
        # Python hears a signal only on its main thread, and never inside a compiled loop.
        threading.Thread(target=run, name="planning", daemon=True).start()
        while not outcome.done():
            wait([outcome], timeout=0.1)
        return outcome.result()


def plan_line(now: Progress) -> str:
    figures = f"plan {now.value:,.2f}, bound {now.bound:,.2f}, gap {now.gap:.3%}"
    return f"{now.elapsed_s:.1f} s: {figures}"


def bound_line(now: Progress) -> str:
    return f"{now.elapsed_s:.1f} s: bound {now.bound:,.2f}"


@contextmanager
def _status_line() -> Iterator[Callable[[str], None]]:
    """Rewritten in place on a terminal. A log gets a line now and then instead."""
    if err.is_terminal:
        with err.status("Preparing") as status:
            yield status.update
        return
    next_line_at = -math.inf

    def log(line: str) -> None:
        nonlocal next_line_at
        if time.monotonic() > next_line_at:
            next_line_at = time.monotonic() + LOG_INTERVAL_S
            note(line)

    yield log


@contextmanager
def _stopping_on_ctrl_c(stop: threading.Event) -> Iterator[None]:
    def on_ctrl_c(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()
        note("Stopping with the best so far. Ctrl-C again gives up.")

    before = signal.signal(signal.SIGINT, on_ctrl_c)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
