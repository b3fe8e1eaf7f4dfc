import socket

from ridemarket_runtime.address import LOOPBACK
from ridemarket_stack.ports import Ports


def test_a_name_gets_the_port_it_had_in_the_last_run(tmp_path):
    port = Ports(tmp_path / "ports").reserve("kafka")
    assert Ports(tmp_path / "ports").reserve("kafka") == port


def test_a_port_that_was_taken_between_runs_is_replaced(tmp_path):
    port = Ports(tmp_path / "ports").reserve("kafka")
    with socket.create_server((LOOPBACK, port)):
        assert Ports(tmp_path / "ports").reserve("kafka") != port


def test_a_name_keeps_its_port_while_its_own_server_listens_there(tmp_path):
    ports = Ports(tmp_path / "ports")
    port = ports.reserve("kafka")
    with socket.create_server((LOOPBACK, port)):
        assert ports.reserve("kafka") == port


def test_no_two_names_share_a_port(tmp_path, monkeypatch):
    ports = Ports(tmp_path / "ports")
    first = ports.reserve("kafka")
    monkeypatch.setattr("random.SystemRandom.sample", lambda *_: range(first, first + 200))
    assert ports.reserve("postgres") != first


def test_a_damaged_file_only_costs_the_remembered_ports(tmp_path):
    (tmp_path / "ports").write_text('{"kaf')
    socket.create_server((LOOPBACK, Ports(tmp_path / "ports").reserve("kafka"))).close()
