import os
from itertools import chain

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from ridemarket import UnavailableError, generate_city, simulate
from ridemarket.dispatch.engine import Engine
from ridemarket.dispatch.events import MarketClosed, ShiftAnnounced
from ridemarket.dispatch.policies import POLICIES
from ridemarket.playback.script import opening_of, play
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.events import encode_event
from ridemarket.wire.v1 import decisions_pb2, events_pb2
from ridemarket_dispatcher import checkpoint, markets
from ridemarket_dispatcher.checkpoint import Checkpoint
from ridemarket_dispatcher.partition import Misplaced, Partition, Record
from ridemarket_runtime.topics import MAX_RECORD_EVENTS, partition_of
from tests.support.builders import driver, random_market
from tests.support.live import located, open_market, published

OPENING = open_market().state.opening


def record(*events, market_id="m", token="", offset=0):
    batch = events_pb2.EventBatch(
        market_id=market_id, events=map(encode_event, events), receipt_token=token
    )
    return Record(offset, batch.SerializeToString())


def rows_of(state):
    rows = checkpoint.to_rows(0, state.next_offset, checkpoint.encode(state))
    return checkpoint.ended_rows(0, state, already_written=0) | rows


@given(st.integers(0, 10**6))
def test_restoring_after_every_record_changes_no_decision(seed):
    day = random_market(seed, hindsight=True)
    table, decisions, unseen = {}, [], []

    def catch_up():
        while unseen:
            yield unseen.pop(0)

    events = chain([opening_of(day, "max-margin")], play(day, catch_up))
    for offset, event in enumerate(events):
        partition = Partition(0, 1, checkpoint.latest(0, table))
        for batch in partition.handle(record(event, offset=offset)):
            decisions += map(decode_decision, batch.decisions)
            unseen += map(decode_decision, batch.decisions)
        table |= rows_of(partition.checkpoint())
    assert decisions == simulate(day).decisions


def test_a_checkpoint_cut_short_is_passed_over_for_the_last_whole_one():
    big = open_market(*(driver(os.urandom(100).hex()) for _ in range(6000))).state
    older, newer = rows_of(Checkpoint(9, {"m": big})), rows_of(Checkpoint(10, {"m": big}))
    assert len(newer) > 1
    assert checkpoint.latest(0, older | newer).next_offset == 10
    assert checkpoint.superseded(10, older | newer) == set(older)
    newer.popitem()
    assert checkpoint.latest(0, older | newer) == Checkpoint(9, {"m": big})
    assert checkpoint.latest(1, older) == Checkpoint()


def test_a_checkpoint_from_a_later_version_is_refused():
    table = {key: b"\xff" + row[1:] for key, row in rows_of(Checkpoint(1)).items()}
    with pytest.raises(UnavailableError, match="format 255"):
        checkpoint.latest(0, table)


def test_a_refused_event_does_not_hold_up_the_rest_of_its_record():
    events = open_market().state.opening, located("ghost", 0, at=0), published()
    letter, answers = Partition(0, 1, Checkpoint()).handle(record(*events, token="mine", offset=5))
    assert (letter.market_id, letter.offset, letter.event_index) == ("m", 5, 1)
    assert b"ghost" in letter.content
    assert [decision.sequence for decision in answers.decisions] == [1, 2]
    assert (answers.receipt.token, answers.receipt.refusal) == ("mine", letter.reason)


def test_a_record_on_the_wrong_partition_is_forwarded():
    home = partition_of("m", 4)
    outputs = Partition((home + 1) % 4, 4, Checkpoint()).handle(record(published()))
    assert outputs == [Misplaced("m", home, record(published()).value)]


def test_many_decisions_are_split_over_records_with_the_receipt_last():
    day = generate_city(50, 6000)
    events = [opening_of(day, "nearest"), *play(day, tuple)]
    batches = Partition(0, 1, Checkpoint()).handle(record(*events, token="t"))
    assert [batch.HasField("receipt") for batch in batches][-2:] == [False, True]
    assert batches[-1].receipt.last_sequence == sum(len(batch.decisions) for batch in batches)


@given(st.binary(max_size=60) | st.text(max_size=40).map(lambda text: f"{{{text}".encode()))
def test_any_bytes_at_all_become_dead_letters_and_never_a_crash(junk):
    outputs = Partition(0, 1, Checkpoint()).handle(Record(0, junk))
    assert all(isinstance(output, decisions_pb2.DeadLetter) for output in outputs)


def test_a_record_with_too_many_events_is_refused_whole():
    events = [OPENING] + [MarketClosed()] * MAX_RECORD_EVENTS
    letter, answer = Partition(0, 1, Checkpoint()).handle(record(*events, token="t"))
    assert "10,001 events, over the limit of 10,000" in letter.reason
    assert (answer.receipt.refusal, answer.receipt.last_sequence) == (letter.reason, 0)


def test_a_market_over_the_limit_is_refused_until_another_closes(monkeypatch):
    monkeypatch.setattr(markets, "MAX_OPEN_MARKETS", 1)
    partition = Partition(0, 1, Checkpoint())
    partition.handle(record(OPENING, market_id="first"))
    (letter,) = partition.handle(record(OPENING, offset=1))
    assert "limit of 1 open markets" in letter.reason
    partition.handle(record(MarketClosed(), market_id="first", offset=2))
    (answer,) = partition.handle(record(OPENING, offset=3))
    assert answer.decisions[0].HasField("market_accepted")


def test_closed_markets_are_written_once_and_add_nothing_to_later_checkpoints():
    partition = Partition(0, 1, Checkpoint())
    for offset in range(100):
        partition.handle(record(OPENING, MarketClosed(), market_id=f"m{offset}", offset=offset))
    state = partition.checkpoint()
    assert len(checkpoint.encode(state)) < 10
    assert list(checkpoint.ended_rows(0, state, already_written=99)) == [b"ended/0/m99"]
    restored = Partition(0, 1, checkpoint.latest(0, rows_of(state)))
    (answer,) = restored.handle(record(OPENING, market_id="m7", token="t", offset=100))
    assert (answer.receipt.market_closed, answer.receipt.last_sequence) == (True, 2)


def test_a_market_that_closed_after_the_last_whole_checkpoint_is_restored_open():
    partition = Partition(0, 1, Checkpoint())
    partition.handle(record(OPENING))
    table = rows_of(partition.checkpoint())
    partition.handle(record(MarketClosed(), offset=1))
    table |= checkpoint.ended_rows(0, partition.checkpoint(), already_written=0)
    restored = checkpoint.latest(0, table)
    assert (list(restored.markets), restored.ended) == (["m"], {})


def test_a_fault_in_the_engine_halts_its_market_alone_and_names_the_record(monkeypatch):
    partition = Partition(0, 1, Checkpoint())
    partition.handle(record(OPENING))
    partition.handle(record(OPENING, market_id="other", offset=1))
    with monkeypatch.context() as patch:
        patch.setattr(Engine, "handle", lambda *_: 1 / 0)
        (letter,) = partition.handle(record(published(), offset=2))
    assert "a fault in ridemarket (ZeroDivisionError" in letter.reason
    assert "offset 2 of partition 0" in letter.reason

    restored = Partition(0, 1, checkpoint.latest(0, rows_of(partition.checkpoint())))
    (later,) = restored.handle(record(ShiftAnnounced(driver()), offset=3))
    assert later.reason == letter.reason
    (answer,) = restored.handle(record(ShiftAnnounced(driver()), market_id="other", offset=4))
    assert answer.decisions[0].sequence == 2


def test_a_market_that_is_halted_under_a_users_policy_names_the_policy(monkeypatch):
    monkeypatch.setitem(POLICIES, "mine", type("Mine", (), {"score": lambda *_: 1 / 0}))
    events = replace(OPENING, policy="mine"), ShiftAnnounced(driver()), published()
    letter, _ = Partition(0, 1, Checkpoint()).handle(record(*events))
    assert "a fault in its policy 'mine' or in ridemarket (ZeroDivisionError" in letter.reason
