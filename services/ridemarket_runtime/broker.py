"""Connections to Kafka."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from typing import Any, NamedTuple

from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer
from kafka.errors import (
    AuthorizationError,
    CoordinatorLoadInProgressError,
    CoordinatorNotAvailableError,
    KafkaError,
    TopicAlreadyExistsError,
)

from ridemarket.errors import UnavailableError
from ridemarket_runtime.address import Address
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.kafka_admission import check_admission
from ridemarket_runtime.kafka_security import KafkaSecurity
from ridemarket_runtime.topics import Topics

CONNECT_TIMEOUT_S = 15

# The broker unpacks what a producer has compressed, so its limit on a batch is one on what a
# reader must hold, and no reader meets a codec that it lacks.
_UNPACKED = {"compression.type": "uncompressed"}
# The ledger can be rebuilt from its topics only for as long as their records are all there.
_KEPT = {"retention.ms": "-1"}
# Each checkpoint replaces the last, and Kafka compacts only the segments that it has closed.
_COMPACTED = {
    "cleanup.policy": "compact",
    "segment.bytes": str(16 << 20),
    "min.cleanable.dirty.ratio": "0.2",
}


class Layout(NamedTuple):
    """An id tells a topic from an earlier one of the same name, whose offsets mean nothing here."""

    partition_count: int
    decisions_topic_id: str
    settlements_topic_id: str


class Broker:
    def __init__(self, environment: Environment) -> None:
        self.address = environment.require("kafka")
        self.security = KafkaSecurity.of(environment)
        self.topics = Topics(environment.topic_prefix)
        self._new_partition_count = environment.partitions

    @property
    def options(self) -> dict[str, Any]:
        """How any client of kafka-python or aiokafka reaches these brokers."""
        return {"bootstrap_servers": self.address.split(","), **self.security.options}

    @cached_property
    def _checked_options(self) -> dict[str, Any]:
        check_admission([*map(Address.parse, self.address.split(","))], self.security)
        patience = {
            "bootstrap_timeout_ms": CONNECT_TIMEOUT_S * 1000,
            "reconnect_backoff_max_ms": 1000,
        }
        return self.options | patience

    @contextmanager
    def explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except AuthorizationError as error:
            raise UnavailableError(
                f"Kafka at {self.address} denies this user access ({error}). Allow it the topics "
                f"and the group under RIDEMARKET_TOPIC_PREFIX, which is {self.topics.prefix!r}."
            ) from error
        except (KafkaError, ConnectionError) as error:
            raise UnavailableError(
                f"Kafka at {self.address} cannot be used ({error}). "
                "Check that it is running, and that RIDEMARKET_KAFKA is right."
            ) from error

    def producer(self, **options: Any) -> KafkaProducer:
        with self.explaining_errors():
            return KafkaProducer(**self._checked_options, metrics_enabled=False, **options)

    def consumer(self, **options: Any) -> KafkaConsumer:
        """One that joins no group and commits nothing: its owner assigns and seeks."""
        with self.explaining_errors():
            return KafkaConsumer(
                **self._checked_options, metrics_enabled=False, enable_auto_commit=False, **options
            )

    @contextmanager
    def admin(self) -> Iterator[KafkaAdminClient]:
        with self.explaining_errors(), closing(KafkaAdminClient(**self._checked_options)) as admin:
            yield admin

    def ensure_topics(self) -> Layout:
        """Create the topics that are missing."""
        topics = self.topics
        with self.admin() as admin:
            existing = set(admin.list_topics())
            count = self._new_partition_count
            if topics.events in existing:
                count = len(_described(admin, [topics.events])[topics.events]["partitions"])
            wanted = {
                topics.events: (count, {}),
                topics.decisions: (count, _KEPT),
                topics.checkpoints: (count, _COMPACTED),
                topics.dead_letters: (count, {}),
                topics.settlements: (1, _KEPT),
            }
            for name, (partitions, settings) in wanted.items():
                if name not in existing:
                    options = {"num_partitions": partitions, "configs": settings | _UNPACKED}
                    with suppress(TopicAlreadyExistsError):  # Another service is starting too.
                        admin.create_topics({name: options})
            described = _described(admin, [*wanted])
        by_market = (topics.events, topics.decisions, topics.checkpoints)
        counts = {name: len(described[name]["partitions"]) for name in by_market}
        if len(set(counts.values())) > 1:
            raise UnavailableError(
                f"These topics must have equally many partitions, but have {counts}. A market "
                "cannot change partition: start afresh under a new RIDEMARKET_TOPIC_PREFIX."
            )
        ids = (str(described[name]["topic_id"]) for name in (topics.decisions, topics.settlements))
        return Layout(counts[topics.events], *ids)

    def has_dispatcher(self) -> bool:
        group, deadline = self.topics.dispatcher_group, time.monotonic() + CONNECT_TIMEOUT_S
        with self.admin() as admin:
            while True:
                try:
                    if group not in {listed["group_id"] for listed in admin.list_groups()}:
                        return False
                    return bool(admin.describe_groups([group])[group]["members"])
                except (CoordinatorLoadInProgressError, CoordinatorNotAvailableError):
                    # A broker that has just started serves its groups a moment later.
                    if time.monotonic() > deadline:
                        raise
                    time.sleep(0.1)


def _described(admin: KafkaAdminClient, names: list[str]) -> dict[str, dict[str, Any]]:
    """A new topic takes a moment to appear in the brokers' metadata."""
    deadline = time.monotonic() + CONNECT_TIMEOUT_S
    while True:
        topics: list[dict[str, Any]] = admin.describe_topics(names)
        if all(topic["partitions"] for topic in topics):
            return {topic["name"]: topic for topic in topics}
        if time.monotonic() > deadline:
            raise KafkaError(f"the topics {', '.join(names)} have no partitions")
        time.sleep(0.05)
