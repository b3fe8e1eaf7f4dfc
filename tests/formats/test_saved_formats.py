"""What any version stored, this one opens whole."""

import gzip
import subprocess
from pathlib import Path

import msgspec
import pytest

from ridemarket import read_market
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.v1.decisions_pb2 import DecisionBatch
from ridemarket_dispatcher import checkpoint
from ridemarket_dispatcher.partition import Partition, Record
from ridemarket_ledger import schema
from ridemarket_ledger.audit import audit
from ridemarket_ledger.payouts import pay
from tests.formats.saved import SUMMARY, Saved, postgres_program
from tests.support.books import store

HERE = Path(__file__).parent


@pytest.fixture(params=sorted(path.parent.name for path in HERE.glob("*/stored.msgpack.gz")))
def folder(request):
    return HERE / request.param


@pytest.fixture
def saved(folder):
    content = gzip.decompress((folder / "stored.msgpack.gz").read_bytes())
    return msgspec.msgpack.decode(content, type=Saved)


def decisions_of(batches):
    return [
        decode_decision(d)
        for batch in batches
        if batch.market_id == "city"
        for d in batch.decisions
    ]


def gist(decision):
    """Without the figures, whose last digits may differ from one maths library to another."""
    return decision.sequence, type(decision), getattr(decision, "driver_id", None)


def test_the_current_formats_have_been_saved():
    assert (HERE / f"ledger{schema.FORMAT}-checkpoint{checkpoint.FORMAT_VERSION}").is_dir()


def test_a_market_folder_opens(folder, saved):
    assert len(read_market(folder / "market").tasks) == int(saved.summary[0])


def test_a_checkpoint_and_the_events_after_it_lead_to_the_same_decisions(saved):
    state = checkpoint.latest(0, saved.checkpoint)
    partition, known = Partition(0, 1, state), state.markets["city"].sequence
    later = [Record(*numbered) for numbered in enumerate(saved.events)][state.next_offset :]
    again = decisions_of(output for record in later for output in partition.handle(record))
    before = decisions_of(map(DecisionBatch.FromString, saved.decisions))
    assert [*map(gist, again)] == [*map(gist, before[known:])] != []
    assert list(state.ended) == ["earlier"]


def test_a_database_dump_opens_and_its_decisions_are_still_repeats(saved, bare):
    url = bare.environment.require("database_url")
    restore = [postgres_program("pg_restore"), "--no-owner", "--exit-on-error", "--dbname", url]
    subprocess.run(restore, input=saved.dump, check=True)
    store(bare, "city", decisions_of(map(DecisionBatch.FromString, saved.decisions)))
    assert [*map(str, bare.sql(SUMMARY)[0])] == saved.summary
    with bare.connect() as connection:
        assert audit(connection, None).findings == []
        assert pay(connection, None, None, dry_run=True).payouts == []
