"""Lag, with records of known ages and no service to handle them."""

import time
from contextlib import closing

import pytest
from kafka import TopicPartition
from kafka.structs import OffsetAndMetadata

from ridemarket_console.lag import Lag, LagGauge
from ridemarket_console.ledger import Ledger
from ridemarket_runtime.database import Database
from ridemarket_runtime.topics import partition_of
from tests.support.books import batch, eventful_day, store

STEP_S = 1000


@pytest.fixture
def gauge(bare):
    with closing(LagGauge(bare.environment, Ledger(Database(bare.environment)))) as opened:
        yield opened


def produce_ever_later(system, topic, values):
    """The last is `STEP_S` old, the one before it twice that, and so on."""
    partition = partition_of("m", system.broker.ensure_topics().partition_count)
    with closing(system.broker.producer()) as producer:
        for steps, value in zip(range(len(values), 0, -1), values, strict=True):
            sent_ms = int(1000 * (time.time() - steps * STEP_S))
            producer.send(topic, value, partition=partition, timestamp_ms=sent_ms).get(30)
    return TopicPartition(topic, partition)


def test_the_dispatchers_lag_is_the_age_of_the_first_event_not_committed(bare, gauge):
    topics = bare.broker.topics
    source = produce_ever_later(bare, topics.events, [b""] * 3)
    assert round(gauge.measure("m").dispatcher_s / STEP_S) == 3
    for offset in (2, 3):
        with bare.broker.admin() as admin:
            committed = {source: OffsetAndMetadata(offset, "", -1)}
            admin.alter_group_offsets(topics.dispatcher_group, committed)
        assert round(gauge.measure("m").dispatcher_s / STEP_S) == 3 - offset


def test_the_ledgers_lag_is_the_age_of_the_first_decision_not_stored(bare, gauge):
    decisions = eventful_day(tasks=20).decisions[:11]
    records = [batch("m", [each]).SerializeToString() for each in decisions]
    produce_ever_later(bare, bare.broker.topics.decisions, records)
    for stored in (0, 1, 4, 8, 10, 11):
        store(bare, "m", decisions[:stored])
        assert round(gauge.measure("m").ledger_s / STEP_S) == 11 - stored
    assert gauge.measure("m") == Lag(0, 0)


def test_lag_is_unknown_without_kafka_and_says_why(bare):
    environment = bare.environment.model_copy(update={"kafka": None})
    lag = LagGauge(environment, Ledger(Database(environment))).measure("m")
    assert "RIDEMARKET_KAFKA is not set" in lag.unknown
