"""What the live dispatch made of a market in the ledger."""

from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from ridemarket.market.evaluation import Earnings
from ridemarket.market.settings import Settings
from ridemarket.wire.market import decode_settings, encode_settings
from ridemarket.wire.plans import decode_earnings, encode_earnings
from ridemarket.wire.v1 import optimizer_pb2

_Answer = TypeVar("_Answer")


@dataclass(frozen=True, kw_only=True)
class LiveDispatch(Earnings):
    policy: str
    task_count: int
    closed: bool
    """If not, the market is still running, and every figure is about its tasks so far."""
    settings: Settings


class InLedger(NamedTuple, Generic[_Answer]):
    """An answer about a market in the ledger, beside what really happened in it."""

    answer: _Answer
    live: LiveDispatch


def encode_live(live: LiveDispatch) -> optimizer_pb2.LiveDispatch:
    return optimizer_pb2.LiveDispatch(
        policy=live.policy,
        earnings=encode_earnings(live),
        task_count=live.task_count,
        closed=live.closed,
        settings=encode_settings(live.settings),
    )


def decode_live(message: optimizer_pb2.LiveDispatch) -> LiveDispatch:
    return LiveDispatch(
        **vars(decode_earnings(message.earnings)),
        policy=message.policy,
        task_count=message.task_count,
        closed=message.closed,
        settings=decode_settings(message.settings),
    )
