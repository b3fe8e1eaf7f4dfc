"""Events a second from a producer to the ledger, beside a plain Faust agent."""

import asyncio
import time
from collections.abc import Sequence

import psutil
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer

from benchmarks import live_system
from benchmarks.measuring import heading, row
from benchmarks.steady_city import SteadyCity
from ridemarket_ledger.outcome import await_decision
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment
from ridemarket_stack import LocalStack

DRIVERS = 2_500
# By events in a record. Each is enough for several seconds, and so for several checkpoints.
REQUESTS = {1: 4_000, 50: 30_000, 500: 30_000}


async def produce(broker: Broker, key: str, records: Sequence[bytes]) -> None:
    async with AIOKafkaProducer(bootstrap_servers=broker.address, max_batch_size=1 << 18) as out:
        for record in records:
            await out.send(broker.topics.events, record, key.encode())


async def echo(broker: Broker, records: Sequence[bytes]) -> float:
    """The seconds until every record has come back."""
    async with AIOKafkaConsumer(bootstrap_servers=broker.address) as consumer:
        await live_system.follow_answers(consumer, broker)
        started_at, missing = time.perf_counter(), len(records)
        await produce(broker, "plain", records)
        while missing > 0:
            missing -= sum(map(len, (await consumer.getmany(timeout_ms=100)).values()))
            await asyncio.sleep(0.05)  # As often as the ledger is asked.
        return time.perf_counter() - started_at


def plain_rate(broker: Broker) -> float:
    records = live_system.records(
        "plain", list(SteadyCity(DRIVERS).happenings(REQUESTS[1])), size=1
    )
    asyncio.run(echo(broker, records[:DRIVERS]))
    return len(records) / asyncio.run(echo(broker, records))


def cpu_s(stack: LocalStack) -> list[float]:
    return [sum(psutil.Process(stack.pid(name)).cpu_times()[:2]) for name in live_system.SERVICES]


def our_rate(environment: Environment, stack: LocalStack, size: int) -> tuple[float, list[float]]:
    """With the processor seconds that each service spends on an event."""
    broker, city, market_id = Broker(environment), SteadyCity(DRIVERS), f"records-of-{size}"
    with Database(environment).connect() as connection:
        asyncio.run(produce(broker, market_id, live_system.records(market_id, city.opening, 500)))
        await_decision(connection, market_id, city.engine.state.sequence)
        events = list(city.happenings(REQUESTS[size]))
        records = live_system.records(market_id, events, size)
        started_at, cpu_before_s = time.perf_counter(), cpu_s(stack)
        asyncio.run(produce(broker, market_id, records))
        await_decision(connection, market_id, city.engine.state.sequence)
        rate = len(events) / (time.perf_counter() - started_at)
    spent = zip(cpu_before_s, cpu_s(stack), strict=True)
    return rate, [(after - before) / len(events) for before, after in spent]


def main() -> None:
    costs = (f"CPU an event: {name}" for name in live_system.SERVICES)
    heading("System", "Events in a record", "Events/s", "Times plain Faust", *costs)
    with live_system.servers() as environment:
        with live_system.plain_faust(environment) as broker:
            plain = plain_rate(broker)
        row("Plain Faust agent", 1, f"{plain:,.0f}", "1.0", "-", "-")
        with live_system.ridemarket(environment) as stack:
            for size in REQUESTS:
                rate, costs_s = our_rate(environment, stack, size)
                costs = (f"{each * 1e6:.0f} µs" for each in costs_s)
                row("ridemarket", size, f"{rate:,.0f}", f"{rate / plain:.1f}", *costs)


if __name__ == "__main__":
    main()
