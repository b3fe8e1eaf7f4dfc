import pytest

from ridemarket import generate_city, write_market
from tests.support.cli import ridemarket_json


def test_the_server_answers_as_the_library_does(system, tmp_path):
    write_market(generate_city(120, 12), tmp_path / "city")
    server = ("--server", system.environment.optimizer)
    solve = ("solve", tmp_path / "city", "--method", "greedy")
    assert ridemarket_json(*solve, *server) == ridemarket_json(*solve)
    remote = ridemarket_json("bound", tmp_path / "city", *server)
    assert remote["bound"] == pytest.approx(ridemarket_json("bound", tmp_path / "city")["bound"])
