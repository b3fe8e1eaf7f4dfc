"""The optimizer with no ledger, which takes one job at a time."""

import re
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import grpc
import pytest
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)
from grpc_status import rpc_status

import ridemarket
import ridemarket_optimizer
from ridemarket import InputError, Limits, Move, UnavailableError, generate_city
from ridemarket.wire.market import encode_market
from ridemarket.wire.v1 import optimizer_pb2 as pb
from ridemarket.wire.v1.optimizer_pb2_grpc import OptimizerServiceStub
from ridemarket_optimizer import OptimizerClient
from ridemarket_optimizer.service import SERVICE_NAME
from tests.support.builders import at_km, driver, market, minute, random_market, task
from tests.support.cli import ridemarket_json
from tests.support.secure_optimizer import optimizer
from tests.support.system import eventually

TOWN = market([task()], [driver()])
ENDLESS = {"time_limit_s": 3600, "gap": 0, "threads": 1}


@pytest.fixture(scope="module")
def address():
    with optimizer("--max-jobs=1") as (address, _):
        yield address


@pytest.fixture
def channel(address):
    with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        yield channel


@pytest.fixture
def stub(channel):
    return OptimizerServiceStub(channel)


@pytest.fixture
def client(address):
    with OptimizerClient(address) as client:
        yield client
        eventually(lambda: is_idle(client))


@pytest.fixture(scope="module")
def city():
    """Too large for its gap to close."""
    return generate_city(3000, 300)


def is_idle(client):
    try:
        return client.evaluate(TOWN, {})
    except UnavailableError as error:
        if "--max-jobs" in str(error):
            return False
        raise


@contextmanager
def failing_with(code):
    with pytest.raises(grpc.RpcError) as failure:
        yield failure
    assert failure.value.code() is code, failure.value.details()


def violated_fields(call):
    violations = error_details_pb2.BadRequest()
    assert rpc_status.from_call(call).details[0].Unpack(violations)
    return [violation.field for violation in violations.field_violations]


@pytest.mark.parametrize("method", ridemarket.Method)
def test_the_client_gets_the_librarys_solution(client, method):
    question = (random_market(3, 30, 5, hindsight=True), method, "welfare", Limits(iterations=20))
    there, here = client.solve(*question), ridemarket.solve(*question)
    for name in ("routes", "welfare", "bound", "unserved", "method", "optimal", "cut_short"):
        assert getattr(there, name) == getattr(here, name)


def test_the_bound_is_the_librarys_with_or_without_a_stream(client, stub):
    day = random_market(3, 30, 5)
    here = ridemarket.bound(day, limits=Limits(iterations=20))
    assert client.bound(day, limits=Limits(iterations=20)) == here
    request = pb.BoundRequest(market=encode_market(day), limits={"iterations": 20})
    assert stub.Bound(request).bound.value == here.value


def test_a_plan_with_a_move_is_evaluated_and_a_broken_one_refused(client):
    plan = client.evaluate(TOWN, {"d": [Move(at_km(-1), minute(0)), "t"]})
    assert (plan.profit, plan.itineraries["d"].repaid) == pytest.approx((8.8, 0.2))
    with pytest.raises(InputError, match="route of 'd': task 'x' is not in the market"):
        client.evaluate(TOWN, {"d": ["x"]})


def test_the_command_prints_the_same_with_a_server_as_without(address, tmp_path):
    ridemarket.write_market(generate_city(120, 12), tmp_path / "city")
    solve = ("solve", tmp_path / "city", "--iterations", 10)
    there, here = ridemarket_json(*solve, "--server", address), ridemarket_json(*solve)
    assert there.pop("itineraries").keys() == here.pop("itineraries").keys()
    assert there == here


def test_stop_ends_a_solve_with_a_plan_as_good_as_its_progress(client, city):
    stop, reports = threading.Event(), []

    def progress(report):
        reports.append(report)
        stop.set()

    plan = client.solve(city, limits=Limits(**ENDLESS), progress=progress, stop=stop)
    assert plan.cut_short
    assert reports[0].value - 1e-6 <= plan.profit <= plan.bound.value <= reports[0].bound + 1e-6


def test_a_full_server_is_healthy_and_refuses_more_until_a_call_is_cancelled(
    channel, stub, client, city
):
    stream = stub.StreamSolve(pb.StreamSolveRequest(market=encode_market(city), limits=ENDLESS))
    assert next(stream).job_id
    assert next(stream).progress.bound > 0
    for service in ("", SERVICE_NAME):
        request = health_pb2.HealthCheckRequest(service=service)
        answer = health_pb2_grpc.HealthStub(channel).Check(request)
        assert answer.status == answer.SERVING
    with failing_with(grpc.StatusCode.RESOURCE_EXHAUSTED):
        stub.Solve(pb.SolveRequest(market=encode_market(TOWN)))
    with pytest.raises(UnavailableError, match="--max-jobs"):
        client.solve(TOWN)
    stream.cancel()
    assert eventually(lambda: is_idle(client), timeout_s=30)


def test_a_deadline_stops_the_work(stub, client, city):
    with failing_with(grpc.StatusCode.DEADLINE_EXCEEDED):
        stub.Solve(pb.SolveRequest(market=encode_market(city), limits=ENDLESS), timeout=1)
    assert eventually(lambda: is_idle(client), timeout_s=30)


def test_reflection_describes_the_service_and_all_that_it_uses(channel):
    database = ProtoReflectionDescriptorDatabase(channel)
    assert SERVICE_NAME in database.get_services()
    assert database.FindFileContainingSymbol("ridemarket.v1.Itinerary").name.endswith("plan.proto")


@pytest.mark.parametrize(
    ("request_fields", "field"),
    [
        ({}, "market"),
        ({"market_id": "a\0b"}, "market_id"),
        ({"market": {}, "method": 9}, "method"),
        ({"market": {}, "limits": {"time_limit_s": float("nan")}}, "limits.time_limit_s"),
        ({"market": {"settings": {"speed_kmh": 0}}}, "market.settings.speed_kmh"),
    ],
)
def test_a_bad_field_is_named_in_a_violation(stub, request_fields, field):
    with failing_with(grpc.StatusCode.INVALID_ARGUMENT) as failure:
        stub.Solve(pb.SolveRequest(**request_fields))
    assert violated_fields(failure.value) == [field]


def test_a_great_many_long_faults_still_fit_in_a_status(stub):
    message = encode_market(market([task(f"t{n}") for n in range(1000)], []))
    for each in message.tasks:
        each.task_id = "車" * 190 + "\n"
    with failing_with(grpc.StatusCode.INVALID_ARGUMENT) as failure:
        stub.Solve(pb.SolveRequest(market=message))
    assert failure.value.details().startswith("1,000 problems")
    assert violated_fields(failure.value)[:2] == [f"market.tasks[{n}].task_id" for n in (0, 1)]


def test_the_client_counts_the_faults_that_did_not_fit(client):
    with pytest.raises(InputError) as refusal:
        client.evaluate(TOWN, {f"stranger{n}": [] for n in range(500)})
    *listed, rest = refusal.value.problems
    assert {problem.field for problem in listed} == {"plan.routes"}
    assert f"{500 - len(listed)} more" in rest.message


@pytest.mark.parametrize("junk", [b"\xff", b"\x0a\x05\x12", b"\x0b", b"\x12\x01\xff"])
def test_bytes_that_are_no_request_are_the_callers_fault(channel, junk):
    with failing_with(grpc.StatusCode.INVALID_ARGUMENT) as failure:
        channel.unary_unary(f"/{SERVICE_NAME}/Solve")(junk)
    assert "not a SolveRequest" in failure.value.details()


def test_fields_of_a_later_version_are_passed_over(channel):
    later = b"\xf8\x01\x96\x01" + b"\xf9\x01" + bytes(8) + b"\xfa\x01\x01x" + b"\xfd\x01" + bytes(4)
    request = later + pb.SolveRequest(market=encode_market(TOWN)).SerializeToString()
    answer = channel.unary_unary(f"/{SERVICE_NAME}/Solve")(request)
    assert pb.SolveResponse.FromString(answer).earnings.served == 1


def test_a_market_id_needs_a_ledger(stub):
    with failing_with(grpc.StatusCode.FAILED_PRECONDITION) as failure:
        stub.Solve(pb.SolveRequest(market_id="porto"))
    assert "RIDEMARKET_DATABASE_URL" in failure.value.details()


def test_an_optimizer_that_is_not_there_is_named():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        with OptimizerClient(address) as client, pytest.raises(UnavailableError, match=address):
            client.solve(TOWN)


def test_the_manual_lists_exactly_the_public_names():
    page = (Path(__file__).parents[2] / "docs/optimizer.md").read_text()
    table = page.partition("public names of `ridemarket_optimizer`:")[2].split("\n\n")[1]
    listed = re.findall(r"`\.?(\w+)", "".join(row.split("|")[1] for row in table.splitlines()))
    methods = {name for name in vars(OptimizerClient) if not name.startswith("_")}
    assert {*listed, "close"} == {*ridemarket_optimizer.__all__, *methods}


def test_the_client_needs_neither_kafka_nor_sql():
    code = "import sys; from ridemarket_optimizer import OptimizerClient; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"kafka", "aiokafka", "faust", "sqlalchemy", "psycopg2"} & set(modules)
