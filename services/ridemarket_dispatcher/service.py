"""The dispatcher as a process."""

import asyncio
import logging
import signal

from ridemarket.errors import UnavailableError
from ridemarket_dispatcher.app import build_app
from ridemarket_runtime.address import Address
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.monitoring import start_monitoring

log = logging.getLogger(__name__)

_SHUTDOWN_S = 3.0


def serve(environment: Environment, monitor: Address | None) -> None:
    """Dispatch until told to stop. Any failure ends the process, for its supervisor to restart."""
    broker = Broker(environment)
    layout = broker.ensure_topics()
    asyncio.run(_dispatch(broker, layout.partition_count, monitor))


async def _dispatch(broker: Broker, partition_count: int, monitor: Address | None) -> None:
    app, worker = build_app(broker, partition_count)
    if monitor:
        start_monitoring(
            monitor,
            lambda: None if app.rebalancing_count and not app.rebalancing else "joining its group",
        )
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    await worker.start()
    starting = asyncio.create_task(app.start())
    while not stop.is_set():
        await asyncio.sleep(0.1)
        if failure := app.crash_reason or (starting.done() and starting.exception()):
            raise UnavailableError(f"The dispatcher failed: {failure!r}") from failure
    async with asyncio.timeout(_SHUTDOWN_S):
        await worker.save_checkpoints()
        await app.stop()
