import codecs
import json
from dataclasses import replace

import pytest
from google.protobuf import json_format
from hypothesis import given
from hypothesis import strategies as st

from ridemarket import InputError, Point, Reason, simulate
from ridemarket.playback.script import opening_of, play
from ridemarket.wire.decisions import decode_decision, encode_decision
from ridemarket.wire.events import decode_event, encode_event, parse_record
from ridemarket.wire.market import (
    decode_market,
    decode_reason,
    decode_task,
    encode_market,
    encode_reason,
    encode_task,
)
from ridemarket.wire.v1 import events_pb2
from tests.support.builders import random_market, task
from tests.support.live import published


@given(st.integers(0, 10**6))
def test_markets_events_and_decisions_cross_the_wire_unchanged(seed):
    day = random_market(seed, hindsight=True)
    decisions = simulate(day).decisions
    events = [opening_of(day, "nearest"), *play(day, tuple, 600)]
    assert decode_market(encode_market(day)) == day
    assert [decode_event(encode_event(event)) for event in events] == events
    assert [decode_decision(encode_decision(decision)) for decision in decisions] == decisions


@pytest.mark.parametrize("reason", Reason)
def test_every_reason_has_a_wire_form(reason):
    assert decode_reason(encode_reason(reason)) is reason


def test_zeros_are_values_and_not_missing_fields():
    zeros = replace(task(), published_at=0, pickup=Point(0, 0), price=0, ride_km=0)
    assert decode_task(encode_task(zeros)) == zeros


@pytest.mark.parametrize("field", ["published_at", "pickup", "dropoff_by"])
def test_a_missing_field_is_not_read_as_zero(field):
    message = encode_task(task())
    message.ClearField(field)
    with pytest.raises(InputError, match=field):
        decode_task(message)


def test_the_faults_of_a_market_are_listed_by_path():
    message = encode_market(random_market(1))
    message.tasks[2].price = -1
    message.drivers[1].origin.ClearField("lon")
    with pytest.raises(InputError) as refusal:
        decode_market(message)
    paths = [problem.field for problem in refusal.value.problems]
    assert paths == ["market.tasks[2].price", "market.drivers[1].origin"]


@pytest.mark.parametrize("lead", [b"", b"\n", b"  ", b"\r\n", codecs.BOM_UTF8])
def test_the_json_form_reads_as_the_binary_form(lead):
    batch = events_pb2.EventBatch(market_id="porto", events=[encode_event(published())])
    assert parse_record(lead + json_format.MessageToJson(batch).encode()) == batch


def test_a_binary_record_that_happens_to_start_like_json_is_read_as_binary():
    batch = events_pb2.EventBatch(market_id="x" * ord("{"))
    assert batch.SerializeToString().startswith(b"\n{")
    assert parse_record(batch.SerializeToString()) == batch


def test_a_misspelt_json_field_is_named():
    with pytest.raises(InputError, match="evnts"):
        parse_record(json.dumps({"market_id": "m", "evnts": []}).encode())


@pytest.mark.parametrize(
    ("event", "place"),
    [
        ({"task_published": {"task": {"price": True}}}, "task_published.task.price (true)"),
        ({"driverLocated": {"position": {"lat": False}}}, "driverLocated.position.lat (false)"),
        ({"market_opened": {"objective": True}}, "market_opened.objective (true)"),
        (
            {"market_opened": {"history": [{"hourly_requests": [1, True]}]}},
            "market_opened.history[0].hourly_requests[1] (true)",
        ),
    ],
)
def test_true_and_false_are_no_numbers_in_json(event, place):
    with pytest.raises(InputError) as refusal:
        parse_record(json.dumps({"market_id": "m", "events": [event]}).encode())
    assert f"EventBatch.events[0].{place}" in str(refusal.value)


def test_a_flag_takes_true_in_json():
    record = {"market_id": "true", "events": [{"marketOpened": {"mayTurnDown": True}}]}
    assert parse_record(json.dumps(record).encode()).events[0].market_opened.may_turn_down


@pytest.mark.parametrize("text", ['{"a": true', '{"\\ud800": true}'])
def test_broken_json_with_a_flag_in_it_is_bad_input(text):
    with pytest.raises(InputError, match="not an EventBatch"):
        parse_record(text.encode())
