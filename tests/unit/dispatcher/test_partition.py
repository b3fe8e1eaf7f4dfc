import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import UnavailableError, generate_city, simulate
from ridemarket.playback.script import opening_of, play
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.events import encode_event
from ridemarket.wire.v1 import decisions_pb2, events_pb2
from ridemarket_dispatcher import checkpoint
from ridemarket_dispatcher.checkpoint import Checkpoint
from ridemarket_dispatcher.partition import Misplaced, Partition
from ridemarket_runtime.topics import partition_of
from tests.support.builders import driver, random_market
from tests.support.live import located, open_market, published


def record(*events, market_id="m", token=""):
    batch = events_pb2.EventBatch(
        market_id=market_id, events=map(encode_event, events), receipt_token=token
    )
    return batch.SerializeToString()


def rows_of(state):
    return checkpoint.to_rows(0, state.next_offset, checkpoint.encode(state))


@given(st.integers(0, 10**6))
def test_restoring_after_every_record_changes_no_decision(seed):
    day = random_market(seed, hindsight=True)
    table, decisions = {}, []
    for offset, event in enumerate([opening_of(day, "max-margin"), *play(day, tuple)]):
        partition = Partition(0, 1, checkpoint.latest(0, table))
        for batch in partition.handle(offset, record(event)):
            decisions += map(decode_decision, batch.decisions)
        table |= rows_of(partition.checkpoint())
    assert decisions == simulate(day).decisions


def test_a_checkpoint_cut_short_is_passed_over_for_the_last_whole_one():
    big = open_market(*(driver(os.urandom(100).hex()) for _ in range(6000))).state
    older, newer = rows_of(Checkpoint(9, {"m": big})), rows_of(Checkpoint(10, {"m": big}))
    assert len(newer) > 1
    assert checkpoint.latest(0, older | newer).next_offset == 10
    assert checkpoint.superseded(0, 10, older | newer) == list(older)
    newer.popitem()
    assert checkpoint.latest(0, older | newer) == Checkpoint(9, {"m": big})
    assert checkpoint.latest(1, older) == Checkpoint()


def test_a_checkpoint_from_a_later_version_is_refused():
    table = {key: b"\xff" + row[1:] for key, row in rows_of(Checkpoint(1)).items()}
    with pytest.raises(UnavailableError, match="format 255"):
        checkpoint.latest(0, table)


def test_a_refused_event_does_not_hold_up_the_rest_of_its_record():
    events = open_market().state.opening, located("ghost", 0, at=0), published()
    letter, answers = Partition(0, 1, Checkpoint()).handle(5, record(*events, token="mine"))
    assert (letter.market_id, letter.offset, letter.event_index) == ("m", 5, 1)
    assert b"ghost" in letter.content
    assert [decision.sequence for decision in answers.decisions] == [1, 2]
    assert (answers.receipt.token, answers.receipt.refusal) == ("mine", letter.reason)


def test_a_record_on_the_wrong_partition_is_forwarded():
    home = partition_of("m", 4)
    outputs = Partition((home + 1) % 4, 4, Checkpoint()).handle(0, record(published()))
    assert outputs == [Misplaced("m", home, record(published()))]


def test_many_decisions_are_split_over_records_with_the_receipt_last():
    day = generate_city(700, 50)
    events = [opening_of(day, "nearest"), *play(day, tuple)]
    batches = Partition(0, 1, Checkpoint()).handle(0, record(*events, token="t"))
    assert [batch.HasField("receipt") for batch in batches][-3:] == [False, False, True]
    assert batches[-1].receipt.last_sequence == sum(len(batch.decisions) for batch in batches)


@given(st.binary(max_size=60) | st.text(max_size=40).map(lambda text: f"{{{text}".encode()))
def test_any_bytes_at_all_become_dead_letters_and_never_a_crash(junk):
    outputs = Partition(0, 1, Checkpoint()).handle(0, junk)
    assert all(isinstance(output, decisions_pb2.DeadLetter) for output in outputs)
