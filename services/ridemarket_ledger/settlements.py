"""Keeps payouts and reversals on Kafka too, so that a rebuilt ledger pays nobody again."""

from contextlib import closing
from datetime import UTC

from kafka import KafkaProducer, TopicPartition
from sqlalchemy import Connection, text

from ridemarket.wire.v1 import ledger_pb2
from ridemarket_ledger import offsets
from ridemarket_runtime.broker import Broker

_TAKE_UNSENT = text("""
    WITH taken AS (
        DELETE FROM books.unsent WHERE ctid IN (SELECT ctid FROM books.unsent LIMIT 5000)
        RETURNING *
    )
    SELECT market_id, driver_id, kind, number, reversal, task_id, note, occurred_at,
           json_object_agg(account, amount) AS amounts
    FROM taken JOIN books.postings USING (market_id, driver_id, kind, number, reversal)
    GROUP BY 1, 2, 3, 4, 5, 6, 7, 8
""")
_RESTORE = text("""
    INSERT INTO books.postings
    SELECT :market_id, :driver_id, :kind, :number, account, amount, :task_id, :occurred_at,
           :reversal, :note
    FROM unnest(:accounts, :amounts) AS lines (account, amount)
    ON CONFLICT DO NOTHING
""")


def restore(connection: Connection, broker: Broker, topic_id: str) -> None:
    """Post those that the topic has and the database lacks. Do this before any decision."""
    source = TopicPartition(broker.topics.settlements, 0)
    with closing(broker.consumer(fetch_max_wait_ms=50)) as consumer, connection.begin():
        consumer.assign([source])
        consumer.seek(source, offsets.load(connection, topic_id).get(0, 0))
        end = consumer.end_offsets([source])[source]
        while consumer.position(source) < end:
            for record in consumer.poll(timeout_ms=200).get(source, []):
                _post(connection, ledger_pb2.Settlement.FromString(record.value))
        offsets.store(connection, topic_id, {0: end})


def _post(connection: Connection, entry: ledger_pb2.Settlement) -> None:
    key = {
        name: getattr(entry, name)
        for name in ("market_id", "driver_id", "kind", "number", "reversal")
    }
    accounts = list(entry.amounts)
    connection.execute(
        _RESTORE,
        key
        | {"task_id": entry.task_id or None, "note": entry.note or None}
        | {"occurred_at": entry.occurred_at.ToDatetime(UTC), "accounts": accounts}
        | {"amounts": [entry.amounts[account] for account in accounts]},
    )


def publish(connection: Connection, producer: KafkaProducer, topic: str) -> None:
    """An entry stops being unsent only once Kafka has it."""
    with connection.begin():
        rows = connection.execute(_TAKE_UNSENT).mappings()
        sent = [
            producer.send(topic, ledger_pb2.Settlement(**row).SerializeToString()) for row in rows
        ]
        for delivery in sent:
            delivery.get()
