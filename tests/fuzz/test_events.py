"""Whatever is on `market-events`, only `InputError` comes out of the decoder and the engine."""

import json
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import pytest
from google.protobuf import json_format

from ridemarket import Mishaps
from ridemarket.dispatch import events
from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.policies import POLICIES
from ridemarket.playback.script import opening_of, play
from ridemarket.wire.decisions import encode_decision
from ridemarket.wire.events import decode_event, encode_event, parse_record
from ridemarket.wire.v1 import events_pb2
from tests.fuzz.damage import damaged_bytes, damaged_json, draws, refusal_allowed
from tests.support.builders import random_market

MISHAPS = Mishaps(decline_rate=0.3, delay_rate=0.3, no_show_rate=0.3)


def sound_day(draw):
    """The batches of a market in which things go wrong in all the ordinary ways."""
    market = random_market(draw.random(), tasks=12, hindsight=True)
    opening = opening_of(market, draw.choice([*POLICIES]), mishaps=MISHAPS)
    engine, day, unseen = Engine(MarketState(opening)), [opening], []
    engine.handle(opening)

    def catch_up():
        while unseen:
            yield unseen.pop(0)

    for event in play(market, catch_up, 1800, MISHAPS):
        unseen += engine.handle(event)
        day.append(event)
    # A replay has none of these.
    driver, task = draw.choice(market.drivers), draw.choice(market.tasks)
    for event in (
        events.ShiftChanged(replace(driver, shift_end=driver.shift_end + 60), task.published_at),
        events.ShiftEnded(driver.driver_id, task.pickup_by),
        events.TaskPublished(replace(task, task_id="unpriced"), needs_quote=True),
    ):
        day.insert(draw.randrange(1, len(day)), event)
    return [events_pb2.EventBatch(market_id="m", events=[encode_event(each)]) for each in day]


def as_json(draw, batch):
    record = json.dumps(damaged_json(draw, json_format.MessageToDict(batch))).encode()
    return damaged_bytes(draw, record) if draw.random() < 0.1 else record


def as_binary(draw, batch):
    if draw.random() < 0.5:
        with suppress(json_format.ParseError):
            text = json.dumps(damaged_json(draw, json_format.MessageToDict(batch)))
            return json_format.Parse(text, events_pb2.EventBatch()).SerializeToString()
    return damaged_bytes(draw, batch.SerializeToString())


@pytest.mark.filterwarnings("ignore:Bool value:FutureWarning")
@pytest.mark.parametrize("damaged", [as_binary, as_json])
def test_a_damaged_record_is_handled_or_refused_and_the_market_goes_on(damaged):
    outcomes = Counter()
    for seed, draw in draws(40):
        engine = None
        for batch in sound_day(draw):
            # The damaged ones first, or the engine would drop them as repeats.
            for record in (damaged(draw, batch), damaged(draw, batch), batch.SerializeToString()):
                with refusal_allowed(seed, outcomes):
                    for event in map(decode_event, parse_record(record).events):
                        if engine is None and isinstance(event, events.MarketOpened):
                            engine = Engine(MarketState(event))
                        for decision in engine.handle(event) if engine else ():
                            encode_decision(decision).SerializeToString()
        assert engine.state.closed, f"seed {seed}"
    assert min(outcomes["read"], outcomes["refused"]) > 1000
