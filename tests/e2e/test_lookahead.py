import pytest

from ridemarket import Mishaps, generate_city, read_market, simulate, write_market
from ridemarket.dispatch.decisions import MoveOrdered
from ridemarket.reports.plan_file import routes_json
from tests.support import reference
from tests.support.cli import ridemarket, ridemarket_json


def test_run_equals_simulate_and_the_ledger_repays_the_moves(system, market_id, tmp_path):
    today, yesterday = generate_city(150, 20), generate_city(200, 0)
    write_market(today, tmp_path / "today")
    write_market(yesterday, tmp_path / "yesterday")
    live = ridemarket_json(
        *("run", tmp_path / "today", "--policy", "lookahead", "--history", tmp_path / "yesterday"),
        *("--turn-down", "--delay-rate", 0.1, "--location-interval", 300),
        *("--market-id", market_id, "--time-limit", 1),
        env=system.env,
    )
    expected = simulate(
        today, "lookahead", mishaps=Mishaps(delay_rate=0.1), history=[yesterday], may_turn_down=True
    )
    assert system.stored_decisions(market_id) == expected.decisions
    assert live["routes"] == routes_json(expected.routes)
    assert live["profit"] == pytest.approx(expected.profit)

    (orders, cost, repaid), *_ = system.sql(
        """SELECT (SELECT count(*) FROM ledger.move_orders WHERE market_id = :id),
                  (SELECT sum(round(cost, 2)) FROM ledger.moves WHERE market_id = :id),
                  repaid FROM ledger.market_summary WHERE market_id = :id""",
        id=market_id,
    )
    assert orders == sum(isinstance(each, MoveOrdered) for each in expected.decisions) > 0
    assert repaid == cost > 0
    ridemarket("audit", "--market-id", market_id, env=system.env)


@reference.needs_reference
@pytest.mark.parametrize(
    ("name", "times"),
    [("porto-1000x100-home", 1.3), ("porto-1000x300", 1.0), ("porto-day-scarce", 1.9)],
)
def test_the_referee_accepts_what_it_earns_beyond_max_margin(name, times, tmp_path):
    day = simulate(read_market(reference.folder(name)), "lookahead")
    result = {"profit": day.profit, "routes": routes_json(day.routes)}
    verdict = reference.referee(reference.folder(name), result, tmp_path, "--online")
    assert verdict["profit"] > times * reference.expected(name, "max-margin")
