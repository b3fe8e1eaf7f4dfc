"""The markets of one partition, open and ended."""

import logging

import msgspec

from ridemarket.dispatch.decisions import Decision, TaskRejected
from ridemarket.dispatch.engine import Engine, MarketState
from ridemarket.dispatch.events import Event, MarketOpened
from ridemarket.errors import InputError
from ridemarket.wire.decisions import encode_decision
from ridemarket.wire.events import decode_event
from ridemarket.wire.v1 import decisions_pb2, events_pb2
from ridemarket_dispatcher import metrics
from ridemarket_dispatcher.checkpoint import Checkpoint, Ended
from ridemarket_dispatcher.own_policies import is_users_own

log = logging.getLogger(__name__)

MAX_OPEN_MARKETS = 1000
"""On one partition. A limit per worker would make decisions depend on who holds what."""


class Markets:
    def __init__(self, partition: int, checkpoint: Checkpoint) -> None:
        self._partition = partition
        self._open = {name: Engine(state) for name, state in checkpoint.markets.items()}
        self._ended = dict(checkpoint.ended)

    @property
    def open_count(self) -> int:
        return len(self._open)

    def checkpoint(self, next_offset: int) -> Checkpoint:
        states = {name: engine.state for name, engine in self._open.items()}
        return Checkpoint(next_offset, states, self._ended)

    def standing(self, market_id: str) -> tuple[int, bool]:
        """The number of the market's latest decision, and whether it has closed."""
        if engine := self._open.get(market_id):
            return engine.state.sequence, False
        ended = self._ended.get(market_id)
        return (ended.sequence, not ended.fault) if ended else (0, False)

    def decide(
        self, market_id: str, message: events_pb2.Event, offset: int
    ) -> list[decisions_pb2.Decision]:
        """Raises `InputError` for an event that is refused."""
        engine = self._open.get(market_id)
        sequence = engine.state.sequence if engine else 0
        try:
            event = decode_event(message)
            if engine is None:
                return _encoded(self._decide_unopened(market_id, event, offset))
            decisions = engine.handle(event)
            if engine.state.closed:
                state = msgspec.msgpack.encode(engine.state)
                self._end(market_id, Ended(offset, engine.state.sequence, state=state))
            return _encoded(decisions) if decisions else []
        except (InputError, MemoryError, OSError):
            # The last two are the machine's fault, and may not happen again after a restart.
            raise
        except Exception as error:
            policy = engine.state.opening.policy if engine else message.market_opened.policy
            raise self._halt(market_id, policy, offset, sequence, error) from error

    def _decide_unopened(self, market_id: str, event: Event, offset: int) -> list[Decision]:
        if ended := self._ended.get(market_id):
            if ended.fault:
                raise InputError(ended.fault)
            return Engine(msgspec.msgpack.decode(ended.state, type=MarketState)).handle(event)
        if not isinstance(event, MarketOpened):
            raise InputError(f"market {market_id!r} is unknown. Send market_opened first.")
        if len(self._open) >= MAX_OPEN_MARKETS:
            raise InputError(
                f"partition {self._partition} is at its limit of {MAX_OPEN_MARKETS:,} open "
                "markets. Close those that are over, or use more partitions."
            )
        engine = Engine(MarketState(event))
        decisions = engine.handle(event)
        self._open[market_id] = engine
        return decisions

    def _halt(
        self, market_id: str, policy: str, offset: int, sequence: int, error: Exception
    ) -> InputError:
        """The engine may be half way through a change, and a restart would fail the same way."""
        culprit, way_out = "ridemarket", "report that record with the dispatcher's log"
        if is_users_own(policy):
            culprit = f"its policy {policy!r} or in ridemarket"
            way_out = "see the traceback in the dispatcher's log for which to mend"
        fault = (
            f"market {market_id!r} was halted by a fault in {culprit} ({error!r:.200}) at offset "
            f"{offset} of partition {self._partition}. Its decisions so far stand. Carry on under "
            f"a new market id, and {way_out}."
        )
        place = {"market_id": market_id, "partition": self._partition, "offset": offset}
        log.error(fault, exc_info=error, extra=place)
        metrics.HALTS.inc()
        self._end(market_id, Ended(offset, sequence, fault=fault))
        return InputError(fault)

    def _end(self, market_id: str, ended: Ended) -> None:
        self._open.pop(market_id, None)
        self._ended.setdefault(market_id, ended)


def _encoded(decisions: list[Decision]) -> list[decisions_pb2.Decision]:
    for decision in decisions:
        if isinstance(decision, TaskRejected):
            metrics.REJECTIONS.labels(decision.reason.name).inc()
    return [encode_decision(decision) for decision in decisions]
