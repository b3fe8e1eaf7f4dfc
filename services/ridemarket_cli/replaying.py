"""A replay as `run` and `replay` both do it: checked first, with progress, and to the ledger."""

from collections.abc import Callable
from dataclasses import dataclass

from ridemarket.dispatch.events import MarketOpened
from ridemarket.dispatch.policies import policy_named
from ridemarket.market.checks import Checks
from ridemarket.market.market import Market
from ridemarket.playback.mishaps import Mishaps
from ridemarket_cli.output import progress_bar
from ridemarket_ledger import schema
from ridemarket_ledger.outcome import await_decision
from ridemarket_replayer.replay import Replayed, replay
from ridemarket_runtime.broker import Broker
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment


@dataclass(frozen=True)
class Replay:
    market: Market
    market_id: str
    opening: MarketOpened
    mishaps: Mishaps
    speed: float | None
    location_interval_s: float

    def __post_init__(self) -> None:
        policy_named(self.opening.policy)
        checks = Checks()
        checks.identifier("--market-id", self.market_id)
        checks.finish()

    def run(
        self, environment: Environment, *, wait: bool, watch: Callable[[], object] = lambda: None
    ) -> Replayed:
        """`watch` is called now and then, and may raise to give up."""
        broker = Broker(environment)
        if wait:
            with Database(environment).connect() as connection:
                schema.upgrade(connection)
        with progress_bar("Dispatching tasks", len(self.market.tasks)) as show:
            replayed = replay(
                broker,
                self.market,
                self.market_id,
                opening=self.opening,
                mishaps=self.mishaps,
                speed=self.speed,
                location_interval_s=self.location_interval_s,
                progress=lambda published: (watch(), show(published)),
            )
            show(len(self.market.tasks))
        if wait:
            with Database(environment).connect() as connection:
                await_decision(connection, self.market_id, replayed.last_sequence)
        return replayed
