"""The Faust application."""

import asyncio
import tempfile
from typing import Any

import faust
from mode import CrashingSupervisor

from ridemarket_dispatcher.worker import Worker
from ridemarket_runtime.broker import Broker

CHECKPOINT_INTERVAL_S = 3.0


def build_app(broker: Broker, partition_count: int) -> tuple[faust.App, Worker]:
    app = faust.App(
        broker.topics.dispatcher_group,
        broker=[f"kafka://{address}" for address in broker.address.split(",")],
        store="memory://",
        datadir=tempfile.gettempdir(),
        tabledir=tempfile.gettempdir(),
        web_enabled=False,
        topic_allow_declare=False,
        topic_disable_leader=True,
        topic_partitions=partition_count,
        # Faust skips a record that it cannot decode, so it is given none to decode.
        key_serializer="raw",
        value_serializer="raw",
        # Faust's exactly-once mode lets output escape its transactions.
        processing_guarantee="at_least_once",
        # Records stay unacknowledged until the next checkpoint: a rebalance must not wait for them.
        stream_wait_empty=False,
        stream_buffer_maxsize=256,
        stream_recovery_delay=0.0,
        table_standby_replicas=0,
        broker_session_timeout=6.0,
        broker_heartbeat_interval=1.0,
        # By default a failed agent is restarted past the record that it failed on.
        agent_supervisor=CrashingSupervisor,
    )
    table = app.Table(
        "checkpoints",
        key_type=bytes,
        value_type=bytes,
        partitions=partition_count,
        changelog_topic=app.topic(
            broker.topics.checkpoints, partitions=partition_count, acks=False, allow_empty=True
        ),
    )
    worker = Worker(broker, partition_count, table)

    @app.agent(app.topic(broker.topics.events, allow_empty=True))
    async def dispatch(stream: Any) -> None:
        async for event in stream.noack().events():
            await worker.handle(event)

    @app.task  # type: ignore[untyped-decorator]
    async def save_checkpoints() -> None:
        while True:
            await asyncio.sleep(CHECKPOINT_INTERVAL_S)
            await worker.save_checkpoints()

    @app.on_partitions_revoked.connect
    async def release_partitions(*_: Any, **__: Any) -> None:
        worker.release_partitions()

    @app.on_rebalance_complete.connect
    async def hold_until_sought(*_: Any, **__: Any) -> None:
        # Faust resumes partitions before it seeks them. It lifts this hold itself, after the seek.
        app.consumer.stop_flow()
        app.flow_control.suspend()

    return app, worker
