"""The ledger as a process."""

import logging
import signal
import threading
from contextlib import closing

from kafka import TopicPartition

from ridemarket.wire.v1 import decisions_pb2
from ridemarket_ledger import offsets, schema
from ridemarket_ledger.recorder import record
from ridemarket_ledger.writer_lock import try_to_become_writer
from ridemarket_runtime.address import Address
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.monitoring import start_monitoring

log = logging.getLogger(__name__)

# Waiting a moment between commits makes each one larger, and the ledger cheaper to run.
_COMMIT_INTERVAL_S = 0.05
_SERVER_BOOT_S = 10.0


def serve(environment: Environment, monitor: Address | None) -> None:
    """Record until told to stop. Any failure ends the process, for its supervisor to restart."""
    broker, database = Broker(environment), Database(environment)
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    with database.connect(patience_s=_SERVER_BOOT_S) as connection, broker.explaining_errors():
        schema.upgrade(connection)
        partition_count, topic_id = broker.ensure_topics()
        if monitor:
            start_monitoring(monitor, lambda: None)
        while not try_to_become_writer(connection):
            if stop.wait(0.5):
                return
        with connection.begin():
            stored = offsets.load(connection, topic_id)
        with closing(broker.consumer(auto_offset_reset="earliest")) as consumer:
            sources = [TopicPartition(broker.topics.decisions, n) for n in range(partition_count)]
            consumer.assign(sources)
            for source in sources:
                consumer.seek(source, stored.get(source.partition, 0))
            log.info("recording")
            while not stop.wait(_COMMIT_INTERVAL_S):
                if not (fetched := consumer.poll(timeout_ms=200)):
                    continue
                values = (each.value for records in fetched.values() for each in records)
                with connection.begin():
                    record(connection, map(decisions_pb2.DecisionBatch.FromString, values))
                    read = {tp.partition: records[-1].offset + 1 for tp, records in fetched.items()}
                    offsets.store(connection, topic_id, read)
