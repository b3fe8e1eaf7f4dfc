import json
import re
from dataclasses import replace

import pytest

from ridemarket import Market, generate_city, simulate, write_market
from ridemarket.playback.script import opening_of
from ridemarket.wire.events import decode_event, parse_record
from tests.support.cli import ridemarket

DAYS = {name: generate_city(80, 10, seed) for seed, name in enumerate(["mon", "tue", "wed"])}


@pytest.fixture
def days(tmp_path):
    for name, day in DAYS.items():
        write_market(day, tmp_path / name)
    return [tmp_path / name for name in DAYS]


def test_history_takes_every_market_up_to_the_next_option(days):
    *earlier, today = days
    done = ridemarket("simulate", today, "--history", *earlier, "--policy", "lookahead", "--json")
    expected = simulate(DAYS["wed"], "lookahead", history=[DAYS["mon"], DAYS["tue"]])
    assert json.loads(done.stdout)["profit"] == expected.profit


def test_the_history_command_prints_what_an_opening_event_takes(days):
    opened = {"policy": "lookahead", "history": json.loads(ridemarket("history", *days[:2]).stdout)}
    record = json.dumps({"market_id": "m", "events": [{"market_opened": opened}]})
    expected = opening_of(DAYS["wed"], "lookahead", history=[DAYS["mon"], DAYS["tue"]])
    assert decode_event(parse_record(record.encode()).events[0]).history == expected.history


def test_amounts_have_the_decimals_of_their_currency(tmp_path):
    day = DAYS["mon"]
    in_yen = Market(day.tasks, day.drivers, replace(day.settings, currency="JPY"))
    write_market(in_yen, tmp_path / "tokyo")
    table = ridemarket("simulate", tmp_path / "tokyo").stdout
    assert re.search(r"max-margin +(\S+)", table)[1] == f"{simulate(in_yen).profit:,.0f}"
