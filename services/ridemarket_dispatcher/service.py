"""The dispatcher as a process."""

import asyncio
import gc
import logging
import threading
from contextlib import suppress
from typing import cast

import faust

from ridemarket.errors import RidemarketError, UnavailableError
from ridemarket_dispatcher.app import build_app
from ridemarket_dispatcher.transport import Consumer
from ridemarket_dispatcher.warm_up import warm_up
from ridemarket_dispatcher.worker import Worker
from ridemarket_runtime.address import Address
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.monitoring import start_monitoring
from ridemarket_runtime.stopping import stop_on_signals

log = logging.getLogger(__name__)

_SHUTDOWN_STEP_S = 2.0


def serve(environment: Environment, monitor: Address | None) -> None:
    """Dispatch until told to stop. Any failure ends the process, for its supervisor to restart.

    The caller must then end the process: Faust's tasks and threads are left as they are, because
    stopping them takes seconds, and for ever if Kafka is away.
    """
    broker = Broker(environment)
    warm_up()
    partition_count = broker.ensure_topics().partition_count
    # Or each full collection walks all that was imported, while a rider waits.
    gc.freeze()
    stop = stop_on_signals()
    with broker.explaining_errors():
        loop = asyncio.new_event_loop()
        asyncio.set_event_loop(loop)
        loop.run_until_complete(_dispatch(broker, partition_count, monitor, stop))


async def _dispatch(
    broker: Broker, partition_count: int, monitor: Address | None, stop: threading.Event
) -> None:
    app, worker = build_app(broker, partition_count)
    worker.pulse.exit_when_stalled(details=worker.whereabouts)
    if monitor:
        start_monitoring(monitor, worker.pulse.ailment)
    await worker.start()
    starting = asyncio.create_task(app.start())
    duties = [asyncio.create_task(duty) for duty in (worker.keep_sweeping(), worker.keep_saving())]
    while not stop.is_set():
        failures = (task.exception() for task in (starting, *duties) if task.done())
        if failure := app.crash_reason or next(filter(None, failures), None):
            await _leave_group(app)
            if isinstance(failure, RidemarketError):
                raise failure
            log.error("failed", exc_info=failure, extra=worker.whereabouts())
            raise UnavailableError(f"The dispatcher failed, and exits to be restarted: {failure!r}")
        await asyncio.sleep(0.05)
    for duty in duties:
        duty.cancel()
    await _hand_over(app, worker)


async def _hand_over(app: faust.App, worker: Worker) -> None:
    """Neither step is needed for safety: they only spare the successor a wait and some repeats."""
    app.consumer.stop_flow()
    app.flow_control.suspend()
    with suppress(TimeoutError):
        await asyncio.wait_for(worker.save_checkpoints(), _SHUTDOWN_STEP_S)
    await _leave_group(app)
    log.info("stopped")


async def _leave_group(app: faust.App) -> None:
    with suppress(TimeoutError):
        await asyncio.wait_for(cast(Consumer, app.consumer).leave_group(), _SHUTDOWN_STEP_S)
