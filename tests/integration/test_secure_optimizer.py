"""An optimizer with a token and a certificate."""

import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

from ridemarket import Limits, UnavailableError, generate_city
from ridemarket_optimizer import OptimizerClient
from ridemarket_optimizer.servicer import SERVICE
from ridemarket_runtime.environment import Environment
from ridemarket_runtime.optimizer_channel import open_channel
from tests.support.builders import driver, market, task
from tests.support.cli import ridemarket
from tests.support.secure import Certificates
from tests.support.secure_optimizer import optimizer

TOKEN = "token-hunter2"
TOWN = market([task()], [driver()])


@pytest.fixture(scope="module")
def certificates(tmp_path_factory):
    return Certificates.issue(tmp_path_factory.mktemp("certificates"))


@pytest.fixture(scope="module")
def address(certificates):
    env = {
        "RIDEMARKET_TOKEN": TOKEN,
        "RIDEMARKET_TLS_CERT": certificates.server_cert,
        "RIDEMARKET_TLS_KEY": certificates.server_key,
        "RIDEMARKET_LOG_LEVEL": "DEBUG",
    }
    with optimizer(env=env) as (address, server):
        yield address
    assert "hunter2" not in server.log
    assert {json.loads(line)["service"] for line in server.log.splitlines()} <= {"optimizer"}


@pytest.fixture
def stranger(address, certificates):
    with open_channel(Environment(tls_ca=certificates.ca), address) as channel:
        yield channel


def test_a_client_with_the_token_can_solve_stop_and_evaluate(address, certificates):
    stop, endless = threading.Event(), Limits(time_limit_s=3600, gap=0, threads=1)
    with OptimizerClient(address, token=TOKEN, tls_ca=certificates.ca) as client:
        city = generate_city(3000, 300)
        assert client.solve(
            city, limits=endless, progress=lambda _: stop.set(), stop=stop
        ).cut_short
        assert client.evaluate(TOWN, {"d": ["t"]}).served == 1


@pytest.mark.parametrize("method", SERVICE.methods_by_name)
@pytest.mark.parametrize("header", [None, "Bearer wrong-hunter2", TOKEN, f"Basic {TOKEN}"])
def test_no_call_is_answered_without_the_token(stranger, method, header):
    call = stranger.unary_stream(f"/{SERVICE.full_name}/{method}")
    with pytest.raises(grpc.RpcError) as refusal:
        next(call(b"", metadata=[("authorization", header)] if header else []))
    assert refusal.value.code() is grpc.StatusCode.UNAUTHENTICATED


def test_a_stranger_may_check_its_health_and_nothing_else(stranger):
    answer = health_pb2_grpc.HealthStub(stranger).Check(health_pb2.HealthCheckRequest())
    assert answer.status == answer.SERVING
    with pytest.raises(grpc.RpcError, match="UNAUTHENTICATED"):
        ProtoReflectionDescriptorDatabase(stranger).get_services()


def test_the_client_says_what_is_wrong(address, certificates, tmp_path):
    by_name = address.replace("127.0.0.1", "localhost")
    for where, token, authority, words in (
        (address, "wrong-hunter2", certificates.ca, "token is missing or wrong"),
        (address, TOKEN, None, "If it speaks TLS, set RIDEMARKET_TLS_CA"),
        (address, TOKEN, Certificates.issue(tmp_path).ca, "Set RIDEMARKET_TLS_CA to its authority"),
        (by_name, TOKEN, certificates.ca, "a name that its certificate is for"),
    ):
        with (
            OptimizerClient(where, token=token, tls_ca=authority) as client,
            pytest.raises(UnavailableError, match=words) as refusal,
        ):
            client.solve(TOWN)
        assert "hunter2" not in str(refusal.value)


def test_a_client_that_expects_tls_does_not_go_on_without_it(system, certificates):
    with (
        OptimizerClient(system.environment.optimizer, tls_ca=certificates.ca) as client,
        pytest.raises(UnavailableError, match="does not speak TLS"),
    ):
        client.solve(TOWN)


def test_it_will_not_listen_beyond_loopback_without_a_token():
    refusal = ridemarket("serve", "optimizer", "--listen=0.0.0.0:0", status=2, timeout=60).stderr
    assert "--allow-open" in refusal


def test_the_example_gets_its_plan(address, certificates):
    example = Path(__file__).parents[2] / "examples/grpc_client.py"
    env = os.environ | {"RIDEMARKET_TOKEN": TOKEN, "RIDEMARKET_TLS_CA": str(certificates.ca)}
    said = subprocess.check_output([sys.executable, example, address], env=env, text=True)
    assert said.startswith("ana: to-airport\nprofit 16.14,")
