"""An app that opens a market, announces a driver, asks for a ride and reads the answer.

    ridemarket up --state-dir ./stack
    set -a; . ./stack/env; set +a        # in a second terminal
    python examples/producer.py [MARKET_ID]

It needs nothing but a Kafka client and the generated messages, so the same steps work in any
language.
"""

import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime, timedelta

from kafka import KafkaConsumer, KafkaProducer, TopicPartition

from ridemarket.wire.v1.decisions_pb2 import Decision, DecisionBatch
from ridemarket.wire.v1.events_pb2 import (
    Event,
    EventBatch,
    MarketOpened,
    ShiftAnnounced,
    TaskPublished,
)
from ridemarket.wire.v1.market_pb2 import Driver, Point, Reason, Settings, Task

PREFIX = os.environ.get("RIDEMARKET_TOPIC_PREFIX", "")
EVENTS, DECISIONS = f"{PREFIX}market-events", f"{PREFIX}dispatch-decisions"


def first_ride(now: datetime) -> list[Event]:
    home = Point(lat=38.71, lon=-9.14)
    ana = Driver(
        driver_id="ana",
        shift_start=now,
        shift_end=now + timedelta(hours=8),
        origin=home,
        destination=home,
    )
    # It has no price, so the dispatcher quotes one.
    ride = Task(
        task_id="to-airport",
        published_at=now,
        pickup_by=now + timedelta(minutes=10),
        dropoff_by=now + timedelta(minutes=40),
        pickup=Point(lat=38.72, lon=-9.15),
        dropoff=Point(lat=38.77, lon=-9.13),
    )
    return [
        Event(market_opened=MarketOpened(settings=Settings(currency="EUR"))),
        Event(shift_announced=ShiftAnnounced(driver=ana)),
        Event(task_published=TaskPublished(task=ride)),
    ]


def listen_from_now(consumer: KafkaConsumer) -> None:
    partitions = [TopicPartition(DECISIONS, n) for n in consumer.partitions_for_topic(DECISIONS)]
    consumer.assign(partitions)
    for partition, end in consumer.end_offsets(partitions).items():
        consumer.seek(partition, end)


def decisions_until_receipt(consumer: KafkaConsumer, sent: EventBatch) -> Iterator[Decision]:
    last_seen = 0
    for record in consumer:
        batch = DecisionBatch.FromString(record.value)
        if batch.market_id != sent.market_id:
            continue
        for decision in batch.decisions:
            if decision.sequence > last_seen:  # After a crash the dispatcher repeats some.
                last_seen = decision.sequence
                yield decision
        if batch.receipt.token == sent.receipt_token:
            if batch.receipt.refusal:
                sys.exit(f"Refused: {batch.receipt.refusal}")
            return
    sys.exit("No answer came. Is a dispatcher running?")


def main(market_id: str | None = None) -> None:
    if not (brokers := os.environ.get("RIDEMARKET_KAFKA")):
        sys.exit("Set RIDEMARKET_KAFKA to the brokers' host:port.")
    batch = EventBatch(
        market_id=market_id or f"lisbon-{uuid.uuid4().hex[:8]}",
        events=first_ride(datetime.now(UTC)),
        receipt_token=uuid.uuid4().hex,
    )
    servers = brokers.split(",")
    with (
        closing(KafkaConsumer(bootstrap_servers=servers, consumer_timeout_ms=60_000)) as consumer,
        closing(KafkaProducer(bootstrap_servers=servers)) as producer,
    ):
        listen_from_now(consumer)
        producer.send(EVENTS, batch.SerializeToString(), key=batch.market_id.encode()).get(30)
        for decision in decisions_until_receipt(consumer, batch):
            if decision.HasField("task_assigned"):
                ride = decision.task_assigned
                print(f"{ride.task.task_id}: {ride.driver_id} comes, for {ride.task.price:.2f} EUR")
            elif decision.HasField("task_rejected"):
                rejection = decision.task_rejected
                print(f"{rejection.task.task_id}: {Reason.Name(rejection.reason)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
