"""Chooses the checks that apply, and runs them."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ridemarket.errors import RidemarketError
from ridemarket_cli.checkup import machine, servers
from ridemarket_runtime.environment import Environment
from ridemarket_stack import default_state_dir
from ridemarket_stack.state_folder import StateFolder

Checks = dict[str, Callable[[], str]]


class Finding(NamedTuple):
    name: str
    ok: bool
    detail: str
    """For a failure, this includes the way out."""


def examine(state_dir: Path | None) -> list[Finding]:
    folder = StateFolder(state_dir or default_state_dir())
    checks: Checks = {"settings": servers.settings}
    try:
        environment = Environment.read()
    except RidemarketError:  # The first check tells of it. The machine can still be looked at.
        checks |= _machine_checks(folder, Environment.model_construct())
    else:
        checks |= _machine_checks(folder, environment) | _server_checks(folder, environment)
    # Side by side, since each silent server takes a while to give up on.
    with ThreadPoolExecutor(len(checks)) as pool:
        return list(pool.map(_finding, checks, checks.values()))


def _machine_checks(folder: StateFolder, environment: Environment) -> Checks:
    checks: Checks = {}
    if not environment.kafka:
        checks |= {"java": machine.java, "kafka jars": machine.kafka_jars}
    if not environment.database_url:
        checks["postgres programs"] = machine.postgres_programs
    return checks | {
        "kernels": machine.kernels,
        "state folder": partial(machine.state_folder, folder),
        "disk space": partial(machine.disk_space, folder),
        "ports": partial(machine.ports, folder),
    }


def _server_checks(folder: StateFolder, environment: Environment) -> Checks:
    if not environment.kafka and not environment.database_url:
        environment = environment.with_variables(folder.published_settings() or {})
    named = (
        ("kafka", environment.kafka, servers.kafka),
        ("postgres", environment.database_url, servers.postgres),
        ("optimizer", environment.optimizer, servers.optimizer),
    )
    return {name: partial(check, environment) for name, is_set, check in named if is_set}


def _finding(name: str, check: Callable[[], str]) -> Finding:
    try:
        return Finding(name, True, check())
    except RidemarketError as error:
        return Finding(name, False, " ".join(str(error).splitlines()))
    except OSError as error:
        way_out = "Check its permissions, or run as the user that it belongs to."
        return Finding(name, False, f"{error.filename}: {error.strerror}. {way_out}")
