import os
import re
import runpy
import subprocess
import sys

from ridemarket import generate_city, simulate, write_market
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.v1.decisions_pb2 import DecisionBatch
from tests.docs import commands
from tests.docs.pages import ROOT
from tests.support.system import eventually, fresh, running

EXAMPLES = ROOT / "examples"


def output_of(example, *arguments, env):
    command = [sys.executable, EXAMPLES / example, *arguments]
    return subprocess.check_output(command, env=os.environ | env, text=True)


def test_the_producer_is_told_its_driver_and_the_price_that_the_ledger_has(system, market_id):
    said = output_of("producer.py", market_id, env=system.env)
    query = "SELECT price FROM ledger.assignments WHERE market_id = :id"
    [(price,)] = eventually(lambda: system.sql(query, id=market_id))
    assert said == f"to-airport: ana comes, for {price:.2f} EUR\n"


def test_the_grpc_client_gets_the_profit_that_the_manual_states(system):
    said = output_of("grpc_client.py", system.environment.optimizer, env={})
    stated = re.search(r"a profit of (\d+\.\d+)", (ROOT / "docs/optimizer.md").read_text())[1]
    assert said.startswith(f"ana: to-airport\nprofit {stated},")


def test_the_own_policy_shares_the_work_among_more_drivers(capsys):
    runpy.run_path(str(EXAMPLES / "own_policy.py"), run_name="__main__")
    usual, fair = map(int, re.findall(r"among (\d+) drivers", capsys.readouterr().out))
    assert fair > usual


def test_the_own_policy_decides_live_as_it_does_in_a_simulation(servers, tmp_path, monkeypatch):
    setting = {"RIDEMARKET_POLICIES": f"fair-share={EXAMPLES / 'own_policy.py'}:FairShare"}
    city = generate_city(100, 40)
    write_market(city, tmp_path / "city")
    environment = fresh(servers).with_variables(setting)
    with running(environment, tmp_path / "stack", ["dispatcher"]) as system:
        for name, value in system.env.items():
            monkeypatch.setenv(name, value)
        commands.run("replay", tmp_path / "city", "--policy=fair-share", "--turn-down")
        batches = [DecisionBatch.FromString(each.value) for each in system.records("decisions")]
    live = [decode_decision(decision) for batch in batches for decision in batch.decisions]
    simulated = simulate(city, "fair-share", may_turn_down=True)
    assert live == simulated.decisions
    assert simulated.routes != simulate(city, may_turn_down=True).routes
