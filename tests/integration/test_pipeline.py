import json
import os
import signal
import subprocess
from decimal import Decimal

import pytest
from google.protobuf import json_format

from ridemarket import generate_city, read_market, simulate, write_market
from ridemarket.dispatch.events import MarketOpened, ShiftAnnounced
from ridemarket.wire.events import encode_event
from ridemarket.wire.v1 import decisions_pb2, events_pb2
from ridemarket_runtime.topics import partition_of
from tests.support import reference
from tests.support.builders import SETTINGS, driver
from tests.support.cli import PROGRAM, ridemarket, ridemarket_json
from tests.support.live import located, published
from tests.support.system import eventually


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    folder = tmp_path_factory.mktemp("markets") / "a city"
    write_market(generate_city(300, 30, seed=3), folder)
    return folder


def as_json(market_id, *events):
    batch = events_pb2.EventBatch(market_id=market_id, events=map(encode_event, events))
    return json_format.MessageToJson(batch, indent=None).encode()


def assert_run_equals_simulate(system, folder, policy, *flags):
    live = ridemarket_json(
        "run", folder, "--policy", policy, "--time-limit", 1, *flags, env=system.env
    )
    expected = simulate(read_market(folder), policy)
    assert system.stored_decisions(live["market_id"]) == expected.decisions
    offline = ridemarket_json("simulate", folder, "--policy", policy)
    for key in ("routes", "rejections", "served"):
        assert live[key] == offline[key]
    for key in ("profit", "revenue", "empty_km"):
        assert live[key] == pytest.approx(offline[key], abs=1e-6)
    assert live["profit"] <= live["bound"]
    return live


def test_run_equals_simulate_at_any_pace(system, city):
    assert_run_equals_simulate(system, city, "nearest", "--location-interval", 900)
    assert_run_equals_simulate(system, city, "max-margin", "--speed", 30_000)


@reference.needs_reference
@pytest.mark.parametrize("name", ["porto-1000x100", "porto-day"])
def test_run_equals_simulate_on_real_trips(system, name, tmp_path):
    live = assert_run_equals_simulate(system, reference.folder(name), "max-margin")
    verdict = reference.referee(reference.folder(name), live, tmp_path, "--online")
    assert verdict["profit"] == pytest.approx(reference.expected(name, "max-margin"), abs=0.005)


def test_json_without_a_key_gets_the_driver_who_has_since_come_closer(system, market_id):
    opening = MarketOpened(settings=SETTINGS, policy="nearest")
    shifts = ShiftAnnounced(driver("a", origin=2)), ShiftAnnounced(driver("b", origin=8))
    wrong_partition = (partition_of(market_id, 4) + 1) % 4
    for events in ((opening, *shifts), (located("b", 1, at=0),), (published(),)):
        system.produce("events", as_json(market_id, *events), partition=wrong_partition)
    query = "SELECT task_id, driver_id, price FROM ledger.assignments WHERE market_id = :id"
    assert eventually(lambda: system.sql(query, id=market_id)) == [("t", "b", Decimal(10))]


def test_a_record_that_cannot_be_read_goes_to_dead_letters(system, market_id):
    system.produce("events", f"not {market_id}".encode())

    def letters():
        found = (
            decisions_pb2.DeadLetter.FromString(r.value) for r in system.records("dead_letters")
        )
        return [letter for letter in found if market_id.encode() in letter.content]

    assert "not an EventBatch" in eventually(letters)[0].reason


def test_a_market_id_is_used_once(system, city, market_id):
    replay = ("replay", city, "--market-id", market_id, "--wait", "--location-interval", 0)
    first = ridemarket_json(*replay, env=system.env)
    assert ridemarket_json(*replay, env=system.env) == first | {"events": 0}
    other = ridemarket(*replay, "--policy", "nearest", env=system.env, status=2)
    assert "taken by a different market" in other.stderr
    assert len(system.stored_decisions(market_id)) == first["decisions"]


def test_a_dispatcher_killed_after_a_checkpoint_carries_on_from_it(system, city, market_id):
    def checkpoints():
        mine = b"%d/" % partition_of(market_id, 4)
        return sum(record.key.startswith(mine) for record in system.records("checkpoints"))

    before = checkpoints()
    arguments = ["replay", city, "--market-id", market_id, "--speed", "8000", "--wait", "--json"]
    with subprocess.Popen(
        [PROGRAM, *arguments], env=os.environ | system.env, stdout=subprocess.PIPE
    ) as replay:
        eventually(lambda: checkpoints() > before + 2)
        assert replay.poll() is None
        os.kill(system.stack.pid("dispatcher"), signal.SIGKILL)
        assert json.loads(replay.communicate()[0])["market_id"] == market_id
    assert system.stored_decisions(market_id) == simulate(read_market(city)).decisions
