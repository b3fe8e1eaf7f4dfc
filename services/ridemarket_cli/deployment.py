"""Finds the servers and services that a command needs, and starts those that are missing."""

import sys
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial

from ridemarket_cli.output import note
from ridemarket_ledger.writer_lock import has_writer
from ridemarket_runtime.address import LOOPBACK, Address
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.monitoring import is_healthy
from ridemarket_stack import LocalStack, default_state_dir
from ridemarket_stack.state_folder import StateFolder
from ridemarket_stack.supervisor import POLL_INTERVAL_S


def find_environment() -> Environment:
    """The user's own servers if any is named, and else those of a running `ridemarket up`."""
    environment = Environment.read()
    if environment.kafka or environment.database_url:
        return environment
    return environment.with_variables(_await_settings(StateFolder(default_state_dir())))


def _await_settings(folder: StateFolder) -> dict[str, str]:
    """Empty once no stack runs there. The lock is no use for this, as `up` never gives it back."""
    announced = False
    while (settings := folder.published_settings()) is None and (owner := folder.owner()):
        if not announced:
            note(f"Waiting for the stack in {folder.path} (process {owner.pid})")
            announced = True
        time.sleep(POLL_INTERVAL_S)
    return settings or {}


def start_servers(stack: LocalStack, environment: Environment) -> Environment:
    """Start Kafka and Postgres, unless the user has their own."""
    variables = {}
    if not environment.kafka:
        variables["RIDEMARKET_KAFKA"] = stack.start_kafka()
    if not environment.database_url:
        variables["RIDEMARKET_DATABASE_URL"] = stack.start_postgres()
    return environment.with_variables(variables)


def monitor_address(stack: LocalStack, name: str) -> Address:
    """Where a service answers `/health` and `/metrics`."""
    return Address(LOOPBACK, stack.port(f"{name}-monitor"))


def console_address(stack: LocalStack) -> Address:
    return Address(LOOPBACK, stack.port("console"))


def console_url(stack: LocalStack, environment: Environment) -> str:
    return f"{'https' if environment.tls_cert else 'http'}://{console_address(stack)}/"


def start_services(
    stack: LocalStack, environment: Environment, names: Collection[str]
) -> Environment:
    arguments: dict[str, list[str]] = {name: [] for name in names}
    if "optimizer" in names:
        listen = str(Address(LOOPBACK, stack.port("optimizer")))
        arguments["optimizer"] = ["--listen", listen]
        environment = environment.with_variables({"RIDEMARKET_OPTIMIZER": listen})
    if "console" in names:
        arguments["console"] = ["--listen", str(console_address(stack))]
    for name in names:
        monitor = monitor_address(stack, name)
        serve = [sys.executable, "-P", "-m", "ridemarket_cli", "serve", name]
        stack.start_service(
            name,
            [*serve, "--monitor", str(monitor), *arguments[name]],
            environment.variables(),
            ready=partial(is_healthy, monitor),
        )
    return environment


def missing_services(environment: Environment) -> list[str]:
    """Raises `UnavailableError` if one of the user's servers does not answer."""
    running = {"dispatcher": False, "ledger": False, "optimizer": bool(environment.optimizer)}
    if environment.database_url:
        with Database(environment).connect() as connection:
            running["ledger"] = has_writer(connection)
    if environment.kafka:
        running["dispatcher"] = Broker(environment).has_dispatcher()
    return [name for name, is_running in running.items() if not is_running]


@contextmanager
def whole_system() -> Iterator[tuple[Environment, LocalStack | None]]:
    environment = find_environment()
    state_dir = default_state_dir()
    if environment.kafka and environment.database_url:
        if not missing_services(environment):
            yield environment, None
            return
        # The usual folder may be taken by the `up --bare` that runs these very servers.
        state_dir = state_dir.with_name(f"{state_dir.name}-services")
    with LocalStack(state_dir, report=note, wait_for_lock=True) as stack:
        names = missing_services(environment)
        environment = start_services(stack, start_servers(stack, environment), names)
        stack.wait_until_ready()
        yield environment, stack


@contextmanager
def ledger_database() -> Iterator[Database]:
    """With no server named or running, the local one is started for the occasion."""
    environment = find_environment()
    if environment.database_url:
        yield Database(environment)
        return
    with LocalStack(default_state_dir(), wait_for_lock=True) as stack:
        url = stack.start_postgres()
        stack.wait_until_ready()
        yield Database(environment.with_variables({"RIDEMARKET_DATABASE_URL": url}))
