import re

import pytest

from ridemarket import generate_city, write_market
from tests.docs import commands
from tests.docs.exemptions import exemption, without_last_server
from tests.docs.pages import PAGES, Block, for_each
from tests.docs.reader import CITY, Reader, lay_out_inputs
from tests.support.books import eventful
from tests.support.system import eventually

# What a page promises that its blocks bring about, beyond ending well.
PROMISES = {
    "events.md": (
        "SELECT task_id, driver_id FROM ledger.assignments WHERE market_id = 'lisbon'",
        [("r1", "ana")],
    ),
}


def runnable(page):
    return [block for block in map(without_last_server, page.blocks) if not exemption(block)]


@pytest.fixture(scope="module")
def _ledger_of_the_manual(system, tmp_path_factory):
    """The markets that the pages ask about, one of them paid out."""
    folder = tmp_path_factory.mktemp("manual")
    write_market(eventful(generate_city(150, 30)), folder / "city")
    write_market(CITY, folder / "porto")
    with pytest.MonkeyPatch.context() as patch:
        for name, value in system.env.items():
            patch.setenv(name, value)
        replay = ["replay", "--wait", "--location-interval=0"]
        commands.run(*replay, folder / "city", "--delay-rate=0.2")
        commands.run(*replay, folder / "porto")
        commands.run("payout", "--market-id=city", "--statement", folder / "paid.csv")


@pytest.fixture
def reader(system, _ledger_of_the_manual, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, value in system.env.items():
        monkeypatch.setenv(name, value)
    return Reader(system, monkeypatch)


@for_each([page for page in PAGES if runnable(page)])
def test_a_reader_can_follow_the_page(page, reader, system):
    lay_out_inputs(page)
    for block in runnable(page):
        reader.follow(block)
    if page.name in PROMISES:
        query, rows = PROMISES[page.name]
        assert eventually(lambda: system.sql(query), timeout_s=30) == rows


@pytest.mark.parametrize(
    ("language", "code", "complaint"),
    [
        ("python", "import ridemarket; ridemarket.simulat", "no attribute"),
        ("sh", "ridemarket validate nowhere", "nowhere"),
        ("sh", "false | cat\ntrue", "exit status 1"),
        ("sql", "SELECT prise FROM assignments", "prise"),
        ("sql", "SELECT * FROM assignments WHERE market_id = 'nowhere'", "finds nothing"),
        ("bash", "true", "give it a language"),
    ],
)
def test_a_broken_block_is_noticed(reader, language, code, complaint):
    with pytest.raises(Exception, match=complaint):
        reader.follow(Block("a page", language, code))


def test_the_commands_that_are_not_run_would_be_understood():
    blocks = [block for page in PAGES for block in page.blocks if exemption(block)]
    shown = [block for block in blocks if block.language in {"sh", "text"}]
    lines = [words for block in shown for words in commands.invocations(block.code)]
    assert lines
    for words in lines:
        commands.parse(words)


def test_the_commands_and_flags_in_running_text_exist():
    prose = " ".join(page.prose for page in PAGES)
    mentions = re.findall(r"`ridemarket ([^`]+)`", prose)
    assert mentions
    for mention in mentions:
        commands.check_flags(mention.split())


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("ridemarket serve dispacher &", "no command"),
        ("A=1 ridemarket up --stat-dir x  # why", "stat-dir"),
        ("ridemarket solve city --method quick > plan.json", "quick"),
        ("ridemarket solve", "(?i)missing"),
    ],
)
def test_a_broken_command_is_noticed(line, complaint):
    (words,) = commands.invocations(line)
    with pytest.raises(Exception, match=complaint):
        commands.parse(words)
