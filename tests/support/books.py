"""Puts a day straight into a ledger, without the dispatcher."""

from dataclasses import replace

from ridemarket import Market, Mishaps, generate_city, simulate
from ridemarket.wire.decisions import encode_decision
from ridemarket.wire.v1 import decisions_pb2
from ridemarket_ledger import schema
from ridemarket_ledger.recorder import record

MISHAPS = Mishaps(decline_rate=0.1, delay_rate=0.2, no_show_rate=0.05, seed=1)


def eventful(market, **settings):
    """With a commission and fees, and with some riders cancelling and some rides ending early."""

    def changed(number, task):
        if number % 11 == 0:
            return replace(task, cancelled_at=task.published_at + 150)
        if number % 3 == 0:
            return replace(task, finished_at=(task.pickup_by + 3 * task.dropoff_by) // 4)
        return task

    terms = {"commission_rate": 0.175, "cancellation_fee": 2.5, "no_show_fee": 4.0} | settings
    tasks = [changed(*numbered) for numbered in enumerate(market.tasks)]
    return Market(tasks, market.drivers, replace(market.settings, **terms))


def eventful_day(tasks=150, **settings):
    return simulate(eventful(generate_city(tasks, tasks // 5), **settings), mishaps=MISHAPS)


def batch(market_id, decisions):
    return decisions_pb2.DecisionBatch(
        market_id=market_id, decisions=map(encode_decision, decisions)
    )


def store(system, market_id, decisions, per_transaction=97):
    with system.connect() as connection:
        schema.upgrade(connection)
        for start in range(0, len(decisions), per_transaction):
            with connection.begin():
                record(connection, [batch(market_id, decisions[start : start + per_transaction])])
