"""The Faust application."""

import tempfile
from functools import partial
from typing import Any

import faust
from faust.types.auth import CredentialsT
from mode import CrashingSupervisor

from ridemarket_dispatcher.partition import Record
from ridemarket_dispatcher.transport import Transport
from ridemarket_dispatcher.worker import READING, Worker
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.kafka_security import KafkaSecurity


def build_app(broker: Broker, partition_count: int) -> tuple[faust.App, Worker]:
    app = faust.App(
        broker.topics.dispatcher_group,
        broker=[f"kafka://{address}" for address in broker.address.split(",")],
        broker_credentials=_credentials(broker.security),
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
        # The checkpoint says where to go on from, so a rebalance need not wait for any record.
        stream_wait_empty=False,
        stream_buffer_maxsize=256,
        stream_recovery_delay=0.0,
        table_standby_replicas=0,
        broker_session_timeout=6.0,
        broker_heartbeat_interval=1.0,
        # By default a failed agent is restarted past the record that it failed on.
        agent_supervisor=CrashingSupervisor,
    )
    app.transport = Transport(app.conf.broker_consumer, app)

    async def note_progress(_: object) -> None:
        worker.pulse.beat(READING)

    table = app.Table(
        "checkpoints",
        key_type=bytes,
        value_type=bytes,
        partitions=partition_count,
        changelog_topic=app.topic(
            broker.topics.checkpoints, partitions=partition_count, acks=False, allow_empty=True
        ),
        on_changelog_event=note_progress,
    )
    worker = Worker(broker, partition_count, table, partial(_restored, app))

    @app.agent(app.topic(broker.topics.events, allow_empty=True))
    async def dispatch(stream: Any) -> None:
        async for event in stream.events():
            message = event.message
            record = Record(message.offset, message.value or b"", message.key, message.timestamp)
            await worker.handle(message.partition, record)

    @app.on_partitions_assigned.connect
    async def release_partitions(*_: Any, **__: Any) -> None:
        worker.keep_only({source.partition for source in app.consumer.assignment()})

    @app.on_rebalance_complete.connect
    async def hold_until_sought(*_: Any, **__: Any) -> None:
        # Faust resumes partitions before it seeks them. It lifts this hold itself, after the seek.
        app.consumer.stop_flow()
        app.flow_control.suspend()

    return app, worker


def _credentials(security: KafkaSecurity) -> CredentialsT | None:
    """For Faust's consumer, which also reads the changelog, and its producer, which writes it."""
    if login := security.login:
        return faust.SASLCredentials(
            username=login.user,
            password=login.password,
            mechanism=login.mechanism,
            ssl_context=security.tls,
        )
    return faust.SSLCredentials(security.tls) if security.tls else None


def _restored(app: faust.App) -> set[int] | None:
    recovery = app.tables.recovery  # type: ignore[attr-defined]
    if not app.rebalancing_count or app.rebalancing or recovery.in_recovery:
        return None
    assigned = {source.partition for source in app.consumer.assignment()}
    # When rebalances overlap, the end of the first clears `rebalancing` for the second too.
    recovered = {source.partition for source in recovery.active_highwaters}
    return assigned if assigned <= recovered else None
