"""Our services and a plain Faust agent, each on its own topics of one Kafka."""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from aiokafka import AIOKafkaConsumer, TopicPartition

from ridemarket.dispatch.events import Event
from ridemarket.wire.events import encode_event
from ridemarket.wire.v1 import events_pb2
from ridemarket_cli.deployment import start_servers, start_services
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.environment import Environment
from ridemarket_stack import LocalStack

SERVICES = ("dispatcher", "ledger")


@contextmanager
def servers() -> Iterator[Environment]:
    with tempfile.TemporaryDirectory() as folder, LocalStack(folder) as stack:
        environment = start_servers(stack, Environment(partitions=1))
        stack.wait_until_ready()
        yield environment


@contextmanager
def ridemarket(environment: Environment) -> Iterator[LocalStack]:
    with tempfile.TemporaryDirectory() as folder, LocalStack(folder) as stack:
        start_services(stack, environment, SERVICES)
        stack.wait_until_ready()
        yield stack


@contextmanager
def plain_faust(environment: Environment) -> Iterator[Broker]:
    environment = environment.with_variables({"RIDEMARKET_TOPIC_PREFIX": "plain."})
    broker = Broker(environment)
    broker.ensure_topics()
    with tempfile.TemporaryDirectory() as folder, LocalStack(folder) as stack:
        program = [sys.executable, Path(__file__).parent / "rivals/plain_faust.py"]
        argv = [*program, "--datadir", Path(folder, "faust"), "worker", "--without-web"]
        stack.start_service("faust", argv, environment.variables(), ready=broker.has_dispatcher)
        stack.wait_until_ready()
        yield broker


def records(market_id: str, events: Sequence[Event], size: int) -> list[bytes]:
    return [
        events_pb2.EventBatch(
            market_id=market_id, events=map(encode_event, events[start : start + size])
        ).SerializeToString()
        for start in range(0, len(events), size)
    ]


async def follow_answers(consumer: AIOKafkaConsumer, broker: Broker) -> None:
    """From now on."""
    source = TopicPartition(broker.topics.decisions, 0)
    consumer.assign([source])
    await consumer.seek_to_end(source)
