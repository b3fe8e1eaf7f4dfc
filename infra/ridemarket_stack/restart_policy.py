"""When to start a dead process again, and when to give up."""

import signal
from typing import NamedTuple

MAX_FAILED_FIRST_STARTS = 3
MAX_FAILURES_IN_A_ROW = 20
HEALTHY_LIFETIME_S = 30.0
FIRST_DELAY_S = 0.1
LONGEST_DELAY_S = 2.0


class Death(NamedTuple):
    """How one process ended."""

    status: int
    """As in `subprocess`: minus the signal's number, if a signal ended it."""
    lifetime_s: float
    a_server_was_away: bool

    def __str__(self) -> str:
        if self.status >= 0:
            return f"exited with status {self.status}"
        return f"was ended by signal {-self.status}"


class RestartPolicy:
    """Counts the deaths in a row that were the program's own fault."""

    def __init__(self) -> None:
        self.failures = 0
        self.was_ever_ready = False

    def delay_s_after(self, death: Death) -> float | None:
        """How long to wait before the next start, or None to give up."""
        if death.a_server_was_away:
            # Services exit on purpose then, and a quick restart would only slow the server's.
            self.failures = 0
            return LONGEST_DELAY_S / 2
        if self.was_ever_ready and (
            death.status == -signal.SIGKILL or death.lifetime_s >= HEALTHY_LIFETIME_S
        ):
            self.failures = 0
            return FIRST_DELAY_S
        self.failures += 1
        limit = MAX_FAILURES_IN_A_ROW if self.was_ever_ready else MAX_FAILED_FIRST_STARTS
        if self.failures >= limit:
            return None
        return min(FIRST_DELAY_S * 2.0**self.failures, LONGEST_DELAY_S)
