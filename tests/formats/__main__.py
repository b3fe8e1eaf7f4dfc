"""Save what this version stores, for every later one to open: python -m tests.formats NAME

Run it whenever a stored format gets a new version, and never touch the folders saved before.
"""

import gzip
import subprocess
import sys
import tempfile
from pathlib import Path

import msgspec

from ridemarket import generate_city, write_market
from ridemarket.playback.script import opening_of, play
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.events import encode_event
from ridemarket.wire.v1 import events_pb2
from ridemarket_dispatcher import checkpoint
from ridemarket_dispatcher.partition import Partition, Record
from ridemarket_ledger.payouts import pay
from ridemarket_runtime.environment import Environment
from ridemarket_stack import LocalStack
from tests.formats.saved import SUMMARY, Saved, postgres_program
from tests.support.books import MISHAPS, eventful, store
from tests.support.system import System


def dispatch(markets):
    """Each market in turn through one partition, with a checkpoint in the middle of the last."""
    partition, events, decisions, unseen = Partition(0, 1, checkpoint.Checkpoint()), [], [], []
    rows = {}

    def catch_up():
        news, unseen[:] = unseen[:], []
        return news

    for market_id, market in markets.items():
        catch_up()
        opening = opening_of(market, "lookahead", mishaps=MISHAPS, history=[generate_city(20, 0)])
        for part in ([opening], play(market, catch_up, 3600, MISHAPS)):
            for event in part:
                batch = events_pb2.EventBatch(market_id=market_id, events=[encode_event(event)])
                events.append(batch.SerializeToString())
                for answer in partition.handle(Record(len(events) - 1, events[-1])):
                    decisions.append(answer)
                    unseen.extend(map(decode_decision, answer.decisions))
                if getattr(event, "task", None) == market.tasks[len(market.tasks) // 2]:
                    state = partition.checkpoint()
                    rows = checkpoint.ended_rows(0, state, 0)
                    rows |= checkpoint.to_rows(0, state.next_offset, checkpoint.encode(state))
    return events, decisions, rows


def main():
    folder = Path(__file__).with_name(sys.argv[1])
    market = eventful(generate_city(40, 10))
    write_market(market, folder / "market")
    events, batches, rows = dispatch({"earlier": eventful(generate_city(6, 3)), "city": market})
    with tempfile.TemporaryDirectory() as state, LocalStack(state) as stack:
        url = stack.start_postgres()
        stack.wait_until_ready()
        system = System(Environment(database_url=url))
        own = [d for batch in batches if batch.market_id == "city" for d in batch.decisions]
        store(system, "city", [*map(decode_decision, own)])
        with system.connect() as connection:
            pay(connection, None, None, dry_run=False)
        flags = ["--no-owner", "--no-privileges", "--format=custom", "--compress=none"]
        dump = subprocess.check_output([postgres_program("pg_dump"), *flags, url])
        summary = [*map(str, system.sql(SUMMARY)[0])]
    saved = Saved(events, [batch.SerializeToString() for batch in batches], rows, dump, summary)
    (folder / "stored.msgpack.gz").write_bytes(gzip.compress(msgspec.msgpack.encode(saved)))


main()
