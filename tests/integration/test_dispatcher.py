import os
import subprocess
from contextlib import closing, contextmanager

import pytest
from kafka import KafkaConsumer, TopicPartition
from kafka.structs import OffsetAndMetadata

from ridemarket.dispatch.events import MarketClosed, MarketOpened, ShiftAnnounced
from ridemarket.wire.events import encode_event
from ridemarket.wire.v1 import decisions_pb2, events_pb2
from ridemarket_runtime.topics import MAX_RECORD_BYTES, partition_of
from tests.support.builders import NOON, SETTINGS, driver
from tests.support.cli import PROGRAM, ridemarket_json
from tests.support.live import published
from tests.support.system import eventually

OPENING = MarketOpened(settings=SETTINGS, policy="nearest", at=NOON)


def record(market_id, *events, token=""):
    return events_pb2.EventBatch(
        market_id=market_id, events=map(encode_event, events), receipt_token=token
    ).SerializeToString()


def send(system, market_id, *events, token=""):
    system.produce("events", record(market_id, *events, token=token), key=market_id.encode())


def answers(system, market_id):
    mine = (each for each in system.records("decisions") if each.key == market_id.encode())
    return [decisions_pb2.DecisionBatch.FromString(each.value) for each in mine]


def receipt(system, market_id, token):
    def find():
        return [each.receipt for each in answers(system, market_id) if each.receipt.token == token]

    return eventually(find)[0]


def decisions(system, market_id):
    return [decision for batch in answers(system, market_id) for decision in batch.decisions]


@contextmanager
def dispatcher(system):
    command = [PROGRAM, "serve", "dispatcher"]
    with subprocess.Popen(command, env=os.environ | system.env) as process:
        try:
            yield process
        finally:
            process.kill()


def test_records_that_faust_has_committed_past_are_answered_though_none_follows(bare):
    broker = bare.broker
    broker.ensure_topics()
    send(bare, "m", OPENING, ShiftAnnounced(driver()))
    send(bare, "m", published(), token="last")
    group = broker.topics.dispatcher_group
    with closing(KafkaConsumer(bootstrap_servers=broker.address, group_id=group)) as consumer:
        source = TopicPartition(broker.topics.events, partition_of("m", 4))
        consumer.assign([source])
        consumer.commit({source: OffsetAndMetadata(2, "", -1)})
    with dispatcher(bare):
        assert receipt(bare, "m", "last").last_sequence == 3
    assert decisions(bare, "m")[-1].task_assigned.driver_id == "d"


def test_a_stopped_dispatcher_leaves_its_group_and_its_successor_repeats_nothing(bare):
    bare.broker.ensure_topics()
    with dispatcher(bare) as first:
        send(bare, "closed", OPENING, MarketClosed())
        send(bare, "open", OPENING, ShiftAnnounced(driver()), token="first")
        receipt(bare, "open", "first")
        eventually(lambda: decisions(bare, "closed"))
        first.terminate()
        assert first.wait() == 0
    assert not bare.broker.has_dispatcher()
    with dispatcher(bare):
        send(bare, "closed", OPENING, token="again")
        send(bare, "open", published(), token="second")
        assert receipt(bare, "closed", "again").market_closed
        receipt(bare, "open", "second")
    assert [decision.sequence for decision in decisions(bare, "open")] == [1, 2, 3]
    assert [decision.sequence for decision in decisions(bare, "closed")] == [1, 2]


def test_an_aborted_transaction_is_not_acted_on(system, market_id):
    send(system, market_id, OPENING, token="open")
    receipt(system, market_id, "open")
    with closing(system.broker.producer(transactional_id=market_id)) as producer:
        producer.init_transactions()
        endings = {"no": producer.abort_transaction, "yes": producer.commit_transaction}
        for name, end in endings.items():
            producer.begin_transaction()
            value = record(market_id, ShiftAnnounced(driver(name)), token=name)
            producer.send(system.broker.topics.events, value, market_id.encode()).get(30)
            end()
    receipt(system, market_id, "yes")
    shifts = decisions(system, market_id)[1:]
    assert [each.shift_accepted.driver.driver_id for each in shifts] == ["yes"]


@pytest.mark.parametrize("size", [MAX_RECORD_BYTES, 1_048_400])
def test_a_huge_misplaced_record_is_forwarded_or_refused(system, market_id, size):
    value = f'{{"marketId": "{market_id}", "receiptToken": "huge"}}'.encode().ljust(size)
    system.produce("events", value, partition=(partition_of(market_id, 4) + 1) % 4)
    if size <= MAX_RECORD_BYTES:
        assert receipt(system, market_id, "huge").refusal == ""
        return

    def refusals():
        letters = ridemarket_json("dead-letters", env=system.env)
        return [letter["reason"] for letter in letters if market_id in letter["content"]]

    assert "1,048,400 bytes, over the limit of 900,000" in eventually(refusals)[0]
