"""What goes wrong on the street, beyond what a market's files record."""

import hashlib
from dataclasses import dataclass

from ridemarket.market.checks import Checks

DECLINE_AFTER_S = 15.0
NO_SHOW_AFTER_S = 120.0
LONGEST_DELAY_S = 900


@dataclass(frozen=True, kw_only=True)
class Mishaps:
    """Each draw depends only on the seed and the ids, and so not on the order of events."""

    decline_rate: float = 0.0
    """The share of offers that drivers decline."""
    delay_rate: float = 0.0
    """The share of rides that take up to 15 minutes longer."""
    no_show_rate: float = 0.0
    """The share of riders who do not turn up."""
    seed: int = 0

    def __post_init__(self) -> None:
        checks = Checks()
        for name in ("decline_rate", "delay_rate", "no_show_rate"):
            checks.within(name, getattr(self, name), 0, 1, "Write 5% as 0.05.")
        checks.finish()

    def declines(self, task_id: str, driver_id: str) -> bool:
        return self._draw("decline", task_id, driver_id) < self.decline_rate

    def is_no_show(self, task_id: str) -> bool:
        return self.no_show_rate > 0 and self._draw("no-show", task_id) < self.no_show_rate

    def delay_s(self, task_id: str) -> int:
        if self.delay_rate == 0 or self._draw("delay", task_id) >= self.delay_rate:
            return 0
        return 1 + int(LONGEST_DELAY_S * self._draw("length", task_id))

    def _draw(self, *subject: str) -> float:
        digest = hashlib.blake2b("\0".join([str(self.seed), *subject]).encode(), digest_size=6)
        return int.from_bytes(digest.digest()) / 2**48
