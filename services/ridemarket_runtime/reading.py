"""Reads a topic from its start to its present end."""

import time
from collections.abc import Iterator
from contextlib import closing

from kafka import TopicPartition
from kafka.consumer.fetcher import ConsumerRecord
from kafka.errors import KafkaError

from ridemarket_runtime.broker import CONNECT_TIMEOUT_S, Broker


def read_topic(broker: Broker, topic: str) -> Iterator[ConsumerRecord]:
    """In order within each partition. A topic that does not exist has no records."""
    with broker.admin() as admin:
        if topic not in admin.list_topics():
            return
    consumer = broker.consumer(auto_offset_reset="earliest", fetch_max_wait_ms=100)
    with broker.explaining_errors(), closing(consumer):
        sources = [TopicPartition(topic, number) for number in consumer.partitions_for_topic(topic)]
        consumer.assign(sources)
        ends = consumer.end_offsets(sources, timeout_ms=CONNECT_TIMEOUT_S * 1000)
        heard_at = time.monotonic()
        while any(consumer.position(source) < ends[source] for source in sources):
            if time.monotonic() - heard_at > CONNECT_TIMEOUT_S:
                raise KafkaError(f"it stopped sending the records of {topic}")
            for source, records in consumer.poll(timeout_ms=100).items():
                yield from (record for record in records if record.offset < ends[source])
                heard_at = time.monotonic()
