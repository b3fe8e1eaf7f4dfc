"""The market's clock, which no single event can move.

Each event is decided at its own time. The clock trails behind, and serves to forget what is
long past. Only requests move it, so that how often drivers report changes no decision.
"""

from ridemarket.dispatch.state import Memory

DAY_S = 86_400.0
MEMORY_S = 6 * 3600.0
"""For how long task ids and ended shifts are remembered."""
MAX_REMEMBERED_TASKS = 2_000_000
_WITNESSES = 5
"""This many requests in a row must agree that it is later."""
_TIDY_INTERVAL_S = 3600.0


def witness(memory: Memory, published_at: float, *, has_shifts: bool) -> None:
    if has_shifts and published_at > memory.last_shift_end + DAY_S:
        return
    times = memory.latest_times
    times.append(published_at)
    if len(times) >= _WITNESSES:
        memory.clock = max(memory.clock, min(times))
        del times[0]


def is_time_to_tidy(memory: Memory) -> bool:
    return memory.clock >= memory.tidied_at + _TIDY_INTERVAL_S


def forget_old_requests(memory: Memory) -> None:
    memory.tidied_at, oldest = memory.clock, memory.clock - MEMORY_S
    memory.answered = {task_id: at for task_id, at in memory.answered.items() if at >= oldest}
    memory.requests = {square: at for square, at in memory.requests.items() if at[-1] >= oldest}
