"""Connections to Kafka."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer
from kafka.errors import (
    CoordinatorLoadInProgressError,
    CoordinatorNotAvailableError,
    KafkaError,
    TopicAlreadyExistsError,
)

from ridemarket.errors import UnavailableError
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.topics import Topics

CONNECT_TIMEOUT_S = 15

_TOPIC_SETTINGS = {
    # The ledger can be rebuilt from its decisions only for as long as they are all there.
    "decisions": {"retention.ms": "-1"},
    # Each checkpoint replaces the last, and Kafka compacts only the segments that it has closed.
    "checkpoints": {
        "cleanup.policy": "compact",
        "segment.bytes": str(16 << 20),
        "min.cleanable.dirty.ratio": "0.2",
    },
}


class Layout(NamedTuple):
    partition_count: int
    decisions_topic_id: str
    """Tells the topic from an earlier one of the same name, whose offsets mean nothing here."""


class Broker:
    def __init__(self, environment: Environment) -> None:
        self.address = environment.require("kafka")
        self.topics = Topics(environment.topic_prefix)
        self._new_partition_count = environment.partitions
        self._options = {
            "bootstrap_servers": self.address.split(","),
            "bootstrap_timeout_ms": CONNECT_TIMEOUT_S * 1000,
            "reconnect_backoff_max_ms": 1000,
        }

    @contextmanager
    def explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except (KafkaError, ConnectionError) as error:
            raise UnavailableError(
                f"Kafka at {self.address} cannot be used ({error}). "
                "Check that it is running, and that RIDEMARKET_KAFKA is right."
            ) from error

    def producer(self, **options: Any) -> KafkaProducer:
        with self.explaining_errors():
            return KafkaProducer(**self._options, metrics_enabled=False, **options)

    def consumer(self, **options: Any) -> KafkaConsumer:
        """One that joins no group and commits nothing: its owner assigns and seeks."""
        with self.explaining_errors():
            return KafkaConsumer(
                **self._options, metrics_enabled=False, enable_auto_commit=False, **options
            )

    @contextmanager
    def admin(self) -> Iterator[KafkaAdminClient]:
        with self.explaining_errors(), closing(KafkaAdminClient(**self._options)) as admin:
            yield admin

    def ensure_topics(self) -> Layout:
        """Create the topics that are missing."""
        roles = ("events", "decisions", "checkpoints", "dead_letters")
        names = {role: getattr(self.topics, role) for role in roles}
        with self.admin() as admin:
            existing = set(admin.list_topics())
            count = self._new_partition_count
            if self.topics.events in existing:
                count = len(_described(admin, [self.topics.events])[0]["partitions"])
            for role, name in names.items():
                if name not in existing:
                    options = {"num_partitions": count, "configs": _TOPIC_SETTINGS.get(role, {})}
                    try:
                        admin.create_topics({name: options})
                    except TopicAlreadyExistsError:
                        continue  # Another service is starting too.
            described = {topic["name"]: topic for topic in _described(admin, [*names.values()])}
        counts = {name: len(described[name]["partitions"]) for name in [*names.values()][:3]}
        if len(set(counts.values())) > 1:
            raise UnavailableError(
                f"These topics must have equally many partitions, but have {counts}. A market "
                "cannot change partition: start afresh under a new RIDEMARKET_TOPIC_PREFIX."
            )
        return Layout(counts[self.topics.events], str(described[self.topics.decisions]["topic_id"]))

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


def _described(admin: KafkaAdminClient, names: list[str]) -> list[dict[str, Any]]:
    """A new topic takes a moment to appear in the brokers' metadata."""
    deadline = time.monotonic() + CONNECT_TIMEOUT_S
    while True:
        topics: list[dict[str, Any]] = admin.describe_topics(names)
        if all(topic["partitions"] for topic in topics):
            return topics
        if time.monotonic() > deadline:
            raise KafkaError(f"the topics {', '.join(names)} have no partitions")
        time.sleep(0.05)
