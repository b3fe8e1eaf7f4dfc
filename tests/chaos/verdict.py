"""Compares what came of a run with what an undisturbed one decides."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ridemarket import read_market, simulate
from ridemarket.wire.decisions import decode_decision
from ridemarket.wire.v1 import decisions_pb2
from ridemarket_dispatcher.dead_letters import read_dead_letters
from tests.chaos.traffic import MISHAPS, Replayer
from tests.support.system import System


class Verdict(NamedTuple):
    markets: int
    decisions: int
    repeats: int
    dead_letters: int


def judge(system: System, replayers: Iterable[Replayer], policy: str) -> Verdict:
    """Raises `AssertionError` if any decision is lost, doubled or changed."""
    on_topic, repeats = _first_appearances(system)
    for replayer in replayers:
        expected = simulate(read_market(replayer.folder), policy, mishaps=MISHAPS).decisions
        for market_id in replayer.market_ids:
            places = {
                "topic": [*map(decode_decision, on_topic[market_id])],
                "ledger": system.stored_decisions(market_id),
            }
            for place, found in places.items():
                for got, wanted in zip(found, expected, strict=False):
                    assert got == wanted, f"{market_id}: the {place} has {got}, not {wanted}"
                assert len(found) == len(expected), f"{market_id}: the {place} has {len(found)}"
    decisions = sum(map(len, on_topic.values()))
    return Verdict(len(on_topic), decisions, repeats, len(read_dead_letters(system.broker)))


def _first_appearances(system: System) -> tuple[dict[str, list[decisions_pb2.Decision]], int]:
    markets, repeats = defaultdict(list), 0
    for record in system.records("decisions"):
        batch = decisions_pb2.DecisionBatch.FromString(record.value)
        seen = markets[batch.market_id]
        for decision in batch.decisions:
            name = f"decision {decision.sequence} of {batch.market_id}"
            if decision.sequence <= len(seen):
                assert decision == seen[decision.sequence - 1], f"{name} changed when repeated"
                repeats += 1
            else:
                assert decision.sequence == len(seen) + 1, f"{name} follows {len(seen)}"
                seen.append(decision)
    return markets, repeats
