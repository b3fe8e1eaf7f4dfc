import sys
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from urllib.parse import urlencode

import httpx
import pytest
from playwright.sync_api import expect

from ridemarket import generate_city, simulate
from ridemarket_cli.deployment import console_address, console_url, monitor_address
from ridemarket_runtime.monitoring import is_healthy
from ridemarket_stack import LocalStack
from tests.support.books import MISHAPS, eventful, store
from tests.support.browser import browser, page  # noqa: F401

expect.set_options(timeout=30_000)


@dataclass
class Console:
    url: str
    stack: LocalStack
    http: httpx.Client

    def get(self, route, **query):
        return self.http.get(f"api/{route}", params=query).raise_for_status().json()

    def address_of(self, market_id, **more):
        return f"{self.url}?{urlencode({'market': market_id, **more})}"


@pytest.fixture(scope="session")
def start_console(tmp_path_factory):
    @contextmanager
    def start(environment, *options, verify=True):
        with LocalStack(tmp_path_factory.mktemp("console")) as stack:
            monitor, url = monitor_address(stack, "console"), console_url(stack, environment)
            serve = [sys.executable, "-m", "ridemarket_cli", "serve", "console"]
            serve += ["--listen", str(console_address(stack)), "--monitor", str(monitor), *options]
            ready = partial(is_healthy, monitor)
            stack.start_service("console", serve, environment.variables(), ready=ready)
            stack.wait_until_ready()
            with httpx.Client(base_url=url, verify=verify, timeout=120, trust_env=False) as http:
                yield Console(url, stack, http)

    return start


@pytest.fixture(scope="session")
def console(system, start_console):
    with start_console(system.environment) as started:
        yield started


@pytest.fixture
def record(system, market_id):
    """Puts a market's day in the ledger, under the test's market id."""

    def record(market, policy="max-margin", **options):
        day = simulate(market, policy, **options)
        store(system, market_id, day.decisions, per_transaction=10_000)
        return day

    return record


@pytest.fixture(scope="session")
def city(system):
    """The market `console-city`, with moves, cancellations, no-shows, declines and late rides."""
    day = simulate(eventful(generate_city(200, 30)), "lookahead", mishaps=MISHAPS)
    store(system, "console-city", day.decisions, per_transaction=10_000)
    return day
