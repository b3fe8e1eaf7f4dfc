"""Four cities on two workers, with one fault after another while traffic flows."""

import random
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from itertools import islice
from pathlib import Path

from kafka import TopicPartition
from kafka.errors import KafkaError

from ridemarket import UnavailableError
from ridemarket_cli.deployment import start_servers
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.environment import Environment
from ridemarket_stack import LocalStack
from tests.chaos.faults import WORKERS, Faults
from tests.chaos.traffic import Replayer, untidy_city
from tests.chaos.verdict import Verdict, judge
from tests.support.cli import PROGRAM
from tests.support.system import System, eventually

CITIES = 4
_PATIENCE_S = 180


def run_trial(
    folder: Path, *, fault_count: int, seed: int, policy: str, tasks: int, day_s: float
) -> Verdict:
    """Each city has `tasks` a day, and plays a day in `day_s` seconds if nothing holds it up."""
    with LocalStack(folder / "stack") as stack, ExitStack() as cleanup:
        system = System(_start_system(stack), stack)
        replayers = []
        for number in range(CITIES):
            city, place = untidy_city(tasks, seed * CITIES + number), folder / f"city{number}"
            flags = f"--policy={policy}", f"--speed={86_400 / day_s}"
            replayers.append(Replayer(city, number, place, system.environment, *flags))
            cleanup.callback(replayers[-1].kill)
        faults = Faults(stack, system.environment, replayers, seed)
        cleanup.callback(faults.dismiss_guest)

        def tend(*, another_day: bool) -> bool:
            stack.check()
            return sum(each.tend(another_day=another_day) for each in replayers) > 0

        pauses, started_at = random.Random(seed), time.monotonic()
        for number, fault in enumerate(islice(faults, fault_count), start=1):
            time.sleep(pauses.uniform(0.5, 4))
            _await_traffic(system.broker, meanwhile=lambda: tend(another_day=True))
            name = fault.__name__.replace("_", " ")
            print(f"{time.monotonic() - started_at:4.0f} s  fault {number}: {name}", flush=True)
            fault()
        eventually(lambda: not tend(another_day=False), _PATIENCE_S + day_s)
        stack.wait_until_ready()
        return judge(system, replayers, policy)


def _start_system(stack: LocalStack) -> Environment:
    environment = start_servers(stack, Environment(partitions=CITIES))
    stack.wait_until_ready()
    for name, service in (dict.fromkeys(WORKERS, "dispatcher") | {"ledger": "ledger"}).items():
        stack.start_service(name, [PROGRAM, "serve", service], environment.variables())
    Broker(environment).ensure_topics()
    return environment


def _await_traffic(broker: Broker, meanwhile: Callable[[], object]) -> None:
    """Until decisions are coming out, so that no fault hits a system that is idle or down."""
    sources = [TopicPartition(broker.topics.decisions, number) for number in range(CITIES)]

    def is_flowing() -> bool:
        meanwhile()
        with suppress(KafkaError, UnavailableError), closing(broker.consumer()) as consumer:
            before = consumer.end_offsets(sources, timeout_ms=2000)
            time.sleep(0.5)
            return consumer.end_offsets(sources, timeout_ms=2000) != before
        return False

    eventually(is_flowing, _PATIENCE_S)
