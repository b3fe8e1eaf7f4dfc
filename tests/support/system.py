"""Real Kafka and Postgres for the whole test run, and a fresh system on them for any test."""

import itertools
import time
import uuid
from contextlib import closing, contextmanager
from dataclasses import dataclass

import pytest
from kafka import TopicPartition
from sqlalchemy import text

from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.v1 import decisions_pb2
from ridemarket_cli.deployment import start_servers, start_services
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment
from ridemarket_stack import LocalStack

_numbers = itertools.count()


def eventually(probe, timeout_s=90):
    """The first true value that `probe` returns."""
    deadline = time.monotonic() + timeout_s
    while not (found := probe()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return found


@dataclass
class System:
    environment: Environment
    stack: LocalStack | None = None

    @property
    def env(self):
        return self.environment.variables()

    @property
    def broker(self):
        return Broker(self.environment)

    def connect(self):
        return Database(self.environment).connect()

    def sql(self, query, **parameters):
        with self.connect() as connection, connection.begin():
            result = connection.execute(text(query), parameters)
            return [tuple(row) for row in result] if result.returns_rows else None

    def stored_decisions(self, market_id):
        query = "SELECT payload FROM books.decisions WHERE market_id = :id ORDER BY sequence"
        payloads = (bytes(payload) for (payload,) in self.sql(query, id=market_id))
        return [decode_decision(decisions_pb2.Decision.FromString(each)) for each in payloads]

    def produce(self, topic, value, **placement):
        with closing(self.broker.producer()) as producer:
            producer.send(getattr(self.broker.topics, topic), value, **placement).get(30)

    def records(self, topic):
        name = getattr(self.broker.topics, topic)
        with closing(self.broker.consumer(auto_offset_reset="earliest")) as consumer:
            sources = [TopicPartition(name, n) for n in consumer.partitions_for_topic(name)]
            consumer.assign(sources)
            ends, found = consumer.end_offsets(sources), []
            while any(consumer.position(source) < ends[source] for source in sources):
                found += itertools.chain(*consumer.poll(timeout_ms=100).values())
            return found


def fresh(servers):
    """Topics and a database of its own, on the same servers."""
    name = f"test{next(_numbers)}"
    with Database(servers).connect() as connection:
        connection.execution_options(isolation_level="AUTOCOMMIT")
        connection.execute(text(f"CREATE DATABASE {name}"))
    url = f"{servers.require('database_url').rpartition('/')[0]}/{name}"
    return Environment(kafka=servers.kafka, database_url=url, topic_prefix=f"{name}.")


@contextmanager
def running(environment, folder, names):
    with LocalStack(folder) as stack:
        environment = start_services(stack, environment, names)
        stack.wait_until_ready()
        yield System(environment, stack)


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    with LocalStack(tmp_path_factory.mktemp("servers")) as stack:
        environment = start_servers(stack, Environment())
        stack.wait_until_ready()
        yield environment


@pytest.fixture
def bare(servers):
    """Empty topics and an empty database, with no service running."""
    return System(fresh(servers))


@pytest.fixture(scope="session")
def system(servers, tmp_path_factory):
    """Every service running. Tests share it, each under its own market id."""
    names = ["dispatcher", "ledger", "optimizer"]
    with running(fresh(servers), tmp_path_factory.mktemp("services"), names) as whole:
        yield whole


@pytest.fixture
def market_id():
    return f"market-{uuid.uuid4().hex[:8]}"
