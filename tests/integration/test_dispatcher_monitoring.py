import json
import re
import shutil
import subprocess
from http.client import HTTPConnection
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from ridemarket import InputError, generate_city, simulate, write_market
from ridemarket_cli.deployment import monitor_address
from ridemarket_optimizer import OptimizerClient
from ridemarket_runtime.monitoring import is_healthy
from tests.support.cli import ridemarket, ridemarket_json
from tests.support.system import eventually

ROOT = Path(__file__).parents[2]
SERVICES = ("dispatcher", "ledger", "optimizer")


def samples(system):
    for service in SERVICES:
        connection = HTTPConnection(*monitor_address(system.stack, service))
        connection.request("GET", "/metrics")
        for family in text_string_to_metric_families(connection.getresponse().read().decode()):
            yield from family.samples
        connection.close()


def total(system, name, **labels):
    found = (each for each in samples(system) if each.name == name)
    return sum(each.value for each in found if labels.items() <= each.labels.items())


@pytest.fixture(autouse=True)
def _all_healthy(system):
    eventually(lambda: all(is_healthy(monitor_address(system.stack, name)) for name in SERVICES))


@pytest.mark.skipif(not shutil.which("promtool"), reason="promtool is not installed")
def test_prometheus_accepts_the_scrape_config_and_its_alerts():
    command = ["promtool", "check", "config", ROOT / "infra/monitoring/prometheus.yml"]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr
    assert "rules found" in checked.stdout


def test_every_metric_that_the_alerts_or_the_manual_name_is_exported(system):
    text = "".join(
        (ROOT / path).read_text() for path in ("infra/monitoring/alerts.yml", "docs/operations.md")
    )
    named = set(re.findall(rf"\b(?:ridemarket_(?:{'|'.join(SERVICES)})|process)_\w+", text))
    exported = {sample.name for sample in samples(system)}
    exported |= {name.removesuffix("_bucket") for name in exported}
    assert len(named) > 10
    assert named - exported == set()


def test_the_dispatcher_counts_its_decisions_and_its_rejections(system, market_id, tmp_path):
    city = generate_city(80, 3)
    write_market(city, tmp_path / "city")
    expected = simulate(city)
    out_of_reach = [*expected.rejections.values()].count("NO_DRIVER_IN_REACH")

    def counts():
        return (
            total(system, "ridemarket_dispatcher_decisions_total"),
            total(system, "ridemarket_dispatcher_rejections_total", reason="NO_DRIVER_IN_REACH"),
        )

    before = counts()
    replay = ("replay", tmp_path / "city", "--market-id", market_id, "--location-interval", 0)
    ridemarket(*replay, env=system.env)
    assert out_of_reach > 0
    assert counts() == (before[0] + len(expected.decisions), before[1] + out_of_reach)
    assert total(system, "ridemarket_dispatcher_decision_latency_seconds_count") > 0
    eventually(lambda: total(system, "ridemarket_dispatcher_checkpoint_bytes") > 0)
    eventually(lambda: total(system, "ridemarket_dispatcher_lag_records") == 0)


def test_the_optimizer_counts_its_calls_by_how_they_ended(system):
    def calls():
        name = "ridemarket_optimizer_calls_total"
        return [total(system, name, code=code) for code in ("OK", "NOT_FOUND")]

    before = calls()
    with OptimizerClient(system.environment.optimizer) as optimizer:
        optimizer.solve(generate_city(10, 2), "greedy")
        with pytest.raises(InputError):
            optimizer.solve("no such market", "greedy")
    eventually(lambda: calls() == [before[0] + 1, before[1] + 1], timeout_s=10)


@pytest.mark.parametrize("service", SERVICES)
def test_every_line_of_a_log_is_json(system, service):
    lines = (system.stack.state_dir / f"logs/{service}.log").read_text().splitlines()
    assert {json.loads(line)["service"] for line in lines} == {service}


def test_dead_letters_are_listed_once_and_as_harmless_text(system, market_id):
    junk = "\x1b[2J\n[red]\u202e".encode() + b"\xff"
    system.produce("events", junk, key=market_id.encode())
    listing = ("dead-letters", "--market-id", market_id)
    (letter,) = eventually(lambda: ridemarket_json(*listing, env=system.env))
    assert "not an EventBatch" in letter["reason"]
    assert letter["content"] == "\x1b[2J\n[red]\u202e\\xff"

    (record,) = (each for each in system.records("dead_letters") if each.key == market_id.encode())
    system.produce("dead_letters", record.value, key=record.key)
    shown = ridemarket(*listing, env=system.env).stdout
    assert r"\x1b[2J\n[red]\u202e\xff" in shown
    assert shown.endswith("1 dead letter.\n")


def test_there_are_no_dead_letters_before_any_dispatcher_has_run(bare):
    assert ridemarket_json("dead-letters", env=bare.env) == []
