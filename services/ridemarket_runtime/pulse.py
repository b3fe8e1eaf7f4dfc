"""Notices a service that has stopped making progress."""

import logging
import os
import sys
import threading
import time
import traceback
from collections.abc import Callable, Mapping

log = logging.getLogger(__name__)

UNHEALTHY_AFTER_S = 15.0
EXIT_AFTER_S = 45.0


class Pulse:
    """Each of a service's duties beats whenever it has done its work, or found none to do.

    Give `ailment` to `start_monitoring`, and call `exit_when_stalled` once.
    """

    def __init__(self, *duties: str) -> None:
        """A duty is named so as to follow "has not", as in "saved a checkpoint"."""
        self._beaten_at = dict.fromkeys(duties, time.monotonic())
        self._yet_to_beat = set(duties)

    def beat(self, duty: str) -> None:
        self._beaten_at[duty] = time.monotonic()
        self._yet_to_beat.discard(duty)

    def ailment(self) -> str | None:
        return self._overdue(UNHEALTHY_AFTER_S) or ("starting" if self._yet_to_beat else None)

    def exit_when_stalled(
        self, limit_s: float = EXIT_AFTER_S, details: Callable[[], Mapping[str, object]] = dict
    ) -> None:
        """Watch from a thread, and end the process without any clean-up that could hang too.

        `details` gives more fields for the last line of the log.
        """

        def watch() -> None:
            while not (stall := self._overdue(limit_s)):
                time.sleep(limit_s / 50)
            frame = sys._current_frames()[threading.main_thread().ident or 0]
            fields = {"stack": "".join(traceback.format_stack(frame)), **details()}
            log.error("Exiting, to be restarted: the service %s.", stall, extra=fields)
            os._exit(1)

        threading.Thread(target=watch, name="pulse", daemon=True).start()

    def _overdue(self, limit_s: float) -> str | None:
        duty, beaten_at = min(self._beaten_at.items(), key=lambda item: item[1])
        silent_s = time.monotonic() - beaten_at
        return f"has not {duty} for {silent_s:.0f} s" if silent_s > limit_s else None
