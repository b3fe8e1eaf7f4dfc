"""How much one call may ask. Each limit is well above a city day."""

import grpc

from ridemarket_optimizer.refusals import RefusalError

MAX_REQUEST_BYTES = 64 << 20
MAX_TASKS = 250_000
MAX_DRIVERS = 50_000


def check_size(task_count: int, driver_count: int) -> None:
    for kind, count, limit in (
        ("tasks", task_count, MAX_TASKS),
        ("drivers", driver_count, MAX_DRIVERS),
    ):
        if count > limit:
            raise RefusalError(
                grpc.StatusCode.RESOURCE_EXHAUSTED,
                f"{count:,} {kind} are over the optimizer's limit of {limit:,}. "
                "Split the market by day, or plan it without the server.",
            )
