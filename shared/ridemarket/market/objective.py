"""What a market is run for."""

from enum import StrEnum


class Objective(StrEnum):
    PROFIT = "profit"
    """The drivers' total profit (Eq. 4)."""
    WELFARE = "welfare"
    """Profit plus riders' surplus (Eq. 6). No task is served above its worth (Eq. 7a)."""
