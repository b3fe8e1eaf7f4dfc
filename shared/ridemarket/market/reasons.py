"""Why a task goes unserved."""

from enum import StrEnum


class Reason(StrEnum):
    """The obstacle met by the driver who came closest to taking the task."""

    NO_DRIVER_IN_REACH = "NO_DRIVER_IN_REACH"
    """Nobody on shift can be at the pickup in time."""
    TASK_CAP_REACHED = "TASK_CAP_REACHED"
    """Those in reach have taken all the tasks they may."""
    WINDOW_TOO_SHORT = "WINDOW_TOO_SHORT"
    """Those in reach are too slow to make the drop-off (Eq. 1)."""
    SHIFT_ENDS_TOO_SOON = "SHIFT_ENDS_TOO_SOON"
    """Those in reach could not get to their destination afterwards."""
    UNPROFITABLE = "UNPROFITABLE"
    """Whoever could take it would lose money (Eq. 5b)."""
    DRIVERS_DECLINED = "DRIVERS_DECLINED"
    """Everyone who could take it has declined."""
    PRICE_TOO_HIGH = "PRICE_TOO_HIGH"
    """The price is more than the rider would pay (Eq. 7a)."""
    TURNED_DOWN = "TURNED_DOWN"
    """Somebody could take it, but is worth more kept free. Only if the operator allows it."""
    CANCELLED = "CANCELLED"
    """The rider called it off. Only a plan gives this reason."""
    DRIVERS_BUSY = "DRIVERS_BUSY"
    """Some driver could serve it, but earns more on other tasks. Only a plan gives this reason."""
