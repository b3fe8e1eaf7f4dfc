"""The optimizer on markets that the ledger has recorded."""

import socket

import grpc
import pytest

import ridemarket
from ridemarket import Limits, UnavailableError, simulate
from ridemarket.wire.decisions import encode_decision
from ridemarket.wire.v1 import decisions_pb2, optimizer_pb2
from ridemarket.wire.v1.optimizer_pb2_grpc import OptimizerServiceStub
from ridemarket_ledger import schema
from ridemarket_ledger.recorder import record
from ridemarket_optimizer import OptimizerClient
from ridemarket_optimizer.ledger_markets import read_from_ledger
from ridemarket_optimizer.refusals import RefusalError
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment
from tests.support import cli
from tests.support.builders import random_market
from tests.support.system import fresh, running

DAY = random_market(5, 40, 6)
MARKET_ID = "it's 100% :porto"


@pytest.fixture(scope="module")
def ledger(servers, tmp_path_factory):
    """The whole day under one id, and its start under `open`, with an optimizer to read them."""
    environment, decisions = fresh(servers), [*map(encode_decision, simulate(DAY).decisions)]
    tenth_answer = [d.sequence for d in decisions if d.WhichOneof("kind").startswith("task")][9]
    batches = [
        decisions_pb2.DecisionBatch(market_id=MARKET_ID, decisions=decisions),
        decisions_pb2.DecisionBatch(market_id="open", decisions=decisions[:tenth_answer]),
    ]
    with Database(environment).connect() as connection:
        schema.upgrade(connection)
        with connection.begin():
            record(connection, batches)
    with running(environment, tmp_path_factory.mktemp("optimizer"), ["optimizer"]) as system:
        yield system.environment


@pytest.fixture
def client(ledger):
    with OptimizerClient(ledger.optimizer) as client:
        yield client


def test_the_views_give_back_the_very_market_and_what_its_dispatch_earned(ledger):
    market, live = read_from_ledger(Database(ledger), MARKET_ID)
    assert market == DAY
    assert (live.policy, live.closed, live.task_count) == ("max-margin", True, 40)
    for figure in ("profit", "welfare", "revenue", "served", "empty_km"):
        assert getattr(live, figure) == pytest.approx(getattr(simulate(DAY), figure))


def test_every_answer_about_a_market_in_the_ledger_comes_with_the_live_figures(client):
    limits, dispatched = Limits(iterations=20), simulate(DAY)
    plan, live = client.solve_in_ledger(MARKET_ID, limits=limits)
    assert plan.routes == ridemarket.solve(DAY, limits=limits).routes
    assert live.profit == pytest.approx(dispatched.profit)
    bound = ridemarket.bound(DAY, limits=limits)
    assert client.bound_in_ledger(MARKET_ID, limits=limits) == (bound, live)
    evaluated = client.evaluate_in_ledger(MARKET_ID, dispatched.routes)
    assert evaluated.answer.profit == pytest.approx(evaluated.live.profit)


def test_the_command_takes_an_id_for_a_folder_and_says_that_a_market_is_still_open(ledger):
    report = cli.ridemarket("solve", "open", "--server", ledger.optimizer).stdout
    for words in ("live, max-margin", "best", "of 10", "still open"):
        assert words in report


def test_an_unknown_market_is_not_found(ledger):
    channel = grpc.insecure_channel(ledger.optimizer, [("grpc.enable_http_proxy", 0)])
    with channel, pytest.raises(grpc.RpcError) as failure:
        OptimizerServiceStub(channel).Bound(optimizer_pb2.BoundRequest(market_id="lisbon"))
    assert failure.value.code() is grpc.StatusCode.NOT_FOUND
    refusal = cli.ridemarket("bound", "lisbon", "--server", ledger.optimizer, status=2)
    assert "no market 'lisbon'" in refusal.stderr


def test_a_database_without_a_ledger_is_a_failed_precondition(bare):
    with pytest.raises(RefusalError, match="serve ledger") as refusal:
        read_from_ledger(Database(bare.environment), "porto")
    assert refusal.value.code is grpc.StatusCode.FAILED_PRECONDITION


def test_an_optimizer_whose_database_is_away_says_so_and_does_its_other_work(tmp_path):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"postgresql://me:hunter2@127.0.0.1:{reserved.getsockname()[1]}/db"
        with (
            running(Environment(database_url=url), tmp_path, ["optimizer"]) as system,
            OptimizerClient(system.environment.optimizer) as client,
        ):
            with pytest.raises(UnavailableError, match="Postgres at") as failure:
                client.solve_in_ledger("porto")
            assert client.evaluate(DAY, {}).profit == 0
    assert "hunter2" not in str(failure.value)
