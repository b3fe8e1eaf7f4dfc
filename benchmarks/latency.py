"""From a request produced to its decision read, at a steady rate, beside a plain Faust agent."""

import asyncio
import gc
import statistics
import time
import uuid
from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import chain, product

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer

from benchmarks import live_system
from benchmarks.measuring import heading, row
from benchmarks.steady_city import EVENTS_PER_REQUEST, SteadyCity
from ridemarket.dispatch.events import MarketClosed
from ridemarket.wire.v1 import decisions_pb2, events_pb2
from ridemarket_runtime.broker import Broker

DRIVERS = 2_500
EVENTS_PER_S = 1_000
EVENTS_PER_RECORD = (10, 1)
WARM_UP_S, TIMED_S = 10, 20
ROUNDS = 3
"""One stall of the machine decides a round's p99, so each round's is shown."""

TasksIn = Callable[[bytes], list[str]]


def requested(record: bytes) -> list[str]:
    events = events_pb2.EventBatch.FromString(record).events
    return [each.task_published.task.task_id for each in events if each.HasField("task_published")]


def answered(record: bytes) -> list[str]:
    return [
        getattr(decision, kind).task.task_id
        for decision in decisions_pb2.DecisionBatch.FromString(record).decisions
        if (kind := decision.WhichOneof("kind")) in ("task_assigned", "task_rejected")
    ]


async def latencies_s(broker: Broker, size: int, policy: str, tasks_in: TasksIn) -> list[float]:
    """Counted from when each request was due, so that a late producer hides no delay."""
    city, market_id = SteadyCity(DRIVERS, policy), uuid.uuid4().hex
    requests_per_s = EVENTS_PER_S // EVENTS_PER_REQUEST
    events = list(city.happenings((WARM_UP_S + TIMED_S) * requests_per_s))
    records = live_system.records(market_id, events, size)
    due_s = {t: n * size / EVENTS_PER_S for n, each in enumerate(records) for t in requested(each)}
    read_s: dict[str, float] = {}
    gc.freeze()
    async with (
        AIOKafkaProducer(bootstrap_servers=broker.address) as producer,
        AIOKafkaConsumer(bootstrap_servers=broker.address) as consumer,
    ):
        await live_system.follow_answers(consumer, broker)
        for record in live_system.records(market_id, city.opening, 500):
            await producer.send_and_wait(broker.topics.events, record, market_id.encode())
        await consumer.getone()
        started_at = time.perf_counter()

        async def produce() -> None:
            for number, record in enumerate(records):
                await asyncio.sleep(started_at + number * size / EVENTS_PER_S - time.perf_counter())
                await producer.send(broker.topics.events, record, market_id.encode())

        async def read() -> None:
            while len(read_s) < len(due_s):
                for task_id in tasks_in((await consumer.getone()).value):
                    read_s.setdefault(task_id, time.perf_counter() - started_at)

        await asyncio.wait_for(asyncio.gather(produce(), read()), 3 * (WARM_UP_S + TIMED_S))
        # Or its fleet would weigh on every checkpoint of the later rounds.
        (closing,) = live_system.records(market_id, [MarketClosed()], 1)
        await producer.send_and_wait(broker.topics.events, closing, market_id.encode())
    return [read_s[task_id] - due for task_id, due in due_s.items() if due >= WARM_UP_S]


def report(broker: Broker, names: Mapping[str, str], tasks_in: TasksIn) -> None:
    """`names` has a row's title by the policy that its markets are opened with."""
    rounds = defaultdict(list)
    for _, policy, size in product(range(ROUNDS), names, EVENTS_PER_RECORD):
        rounds[names[policy], size].append(asyncio.run(latencies_s(broker, size, policy, tasks_in)))
    for (name, size), each_round in rounds.items():
        seconds = list(chain(*each_round))
        figures = statistics.median(seconds), p99(seconds), max(seconds)
        by_round = ", ".join(f"{p99(each) * 1e3:.0f}" for each in each_round)
        row(name, size, *(f"{each * 1e3:.0f} ms" for each in figures), f"{by_round} ms")


def p99(seconds: list[float]) -> float:
    return statistics.quantiles(seconds, n=100)[98]


def main() -> None:
    heading("System", "Events in a record", "Median", "p99", "Longest", "p99 by round")
    with live_system.servers() as environment:
        with live_system.plain_faust(environment) as broker:
            report(broker, {"max-margin": "Plain Faust agent"}, requested)
        with live_system.ridemarket(environment):
            names = {policy: f"`{policy}`" for policy in ("max-margin", "lookahead")}
            report(Broker(environment), names, answered)


if __name__ == "__main__":
    main()
