"""The ledger as a process."""

import logging
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from typing import Any

from google.protobuf.message import DecodeError
from kafka import KafkaConsumer, TopicPartition
from prometheus_client import Counter, Gauge
from sqlalchemy import Connection, text

from ridemarket.wire.v1 import decisions_pb2
from ridemarket_ledger import offsets, schema, settlements
from ridemarket_ledger.recorder import halt, record
from ridemarket_ledger.writer_lock import try_to_become_writer
from ridemarket_runtime.address import Address
from ridemarket_runtime.broker import Broker, Layout
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.monitoring import start_monitoring
from ridemarket_runtime.pulse import Pulse
from ridemarket_runtime.stopping import stop_on_signals

log = logging.getLogger(__name__)

# Waiting a moment between commits makes each one larger, and the ledger cheaper to run.
_COMMIT_INTERVAL_S = 0.1
_CHORES_INTERVAL_S = 1.0
_SERVER_BOOT_S = 10.0
_DUTY = "stored decisions"

_DECISIONS = Counter("ridemarket_ledger_decisions", "Decisions stored")
_LAG = Gauge("ridemarket_ledger_lag_records", "Records of dispatch-decisions not yet stored")
_HALTED = Gauge("ridemarket_ledger_halted_markets", "Markets that are no longer being recorded")


def serve(environment: Environment, monitor: Address | None) -> None:
    """Record until told to stop. Any failure ends the process, for its supervisor to restart."""
    broker, database = Broker(environment), Database(environment)
    stop, pulse = stop_on_signals(), Pulse(_DUTY)
    with database.connect(patience_s=_SERVER_BOOT_S) as connection, broker.explaining_errors():
        schema.upgrade(connection)
        layout = broker.ensure_topics()
        if monitor:
            start_monitoring(monitor, pulse.ailment)
        while not try_to_become_writer(connection):
            pulse.beat(_DUTY)
            if stop.wait(0.5):
                return
        # A rebuild may have many to restore, so the watch for stalls begins afterwards.
        settlements.restore(connection, broker, layout.settlements_topic_id)
        pulse.beat(_DUTY)
        pulse.exit_when_stalled()
        for lag in _recording(connection, broker, layout):
            pulse.beat(_DUTY)
            _LAG.set(lag)
            if stop.wait(0 if lag else _COMMIT_INTERVAL_S):
                return


def _recording(connection: Connection, broker: Broker, layout: Layout) -> Iterator[int]:
    """Yields, after each look at the topic, how many records are left to read."""
    topic_id = layout.decisions_topic_id
    with connection.begin():
        stored = offsets.load(connection, topic_id)
    sources = [TopicPartition(broker.topics.decisions, n) for n in range(layout.partition_count)]
    with (
        closing(broker.consumer(auto_offset_reset="earliest", max_poll_records=2000)) as consumer,
        closing(broker.producer()) as producer,
    ):
        consumer.assign(sources)
        for source in sources:
            consumer.seek(source, stored.get(source.partition, 0))
        log.info("recording")
        chores_due_at = 0.0
        while True:
            if fetched := consumer.poll(timeout_ms=200):
                read = {tp.partition: records[-1].offset + 1 for tp, records in fetched.items()}
                with connection.begin():
                    count = record(connection, _batches(connection, fetched))
                    offsets.store(connection, topic_id, read)
                _DECISIONS.inc(count)
                stored |= read
            if time.monotonic() >= chores_due_at:
                chores_due_at = time.monotonic() + _CHORES_INTERVAL_S
                settlements.publish(connection, producer, broker.topics.settlements)
                with connection.begin():
                    _HALTED.set(connection.scalar(text("SELECT count(*) FROM books.halts")))
            yield _lag(consumer, sources, stored)


def _batches(
    connection: Connection, fetched: Mapping[TopicPartition, Sequence[Any]]
) -> Iterator[decisions_pb2.DecisionBatch]:
    for each in (each for records in fetched.values() for each in records):
        try:
            yield decisions_pb2.DecisionBatch.FromString(each.value or b"")
        except DecodeError:
            where = f"offset {each.offset} of partition {each.partition}"
            halt(connection, (each.key or b"").decode(errors="replace"), f"{where} is unreadable")


def _lag(consumer: KafkaConsumer, sources: list[TopicPartition], stored: Mapping[int, int]) -> int:
    return sum(
        max(0, (consumer.highwater(tp) or 0) - stored.get(tp.partition, 0)) for tp in sources
    )
