"""What the dispatcher exports. Counters include the work that is repeated after a crash."""

from prometheus_client import Counter, Gauge, Histogram

from ridemarket.market.reasons import Reason

EVENTS = Counter("ridemarket_dispatcher_events", "Events handled.")
DECISIONS = Counter("ridemarket_dispatcher_decisions", "Decisions made.")
REJECTIONS = Counter("ridemarket_dispatcher_rejections", "Tasks rejected.", ["reason"])
DEAD_LETTERS = Counter("ridemarket_dispatcher_dead_letters", "Events and records refused.")
HALTS = Counter(
    "ridemarket_dispatcher_halts", "Markets halted by a fault in the engine or a policy."
)
RECOVERED = Counter(
    "ridemarket_dispatcher_recovered_records", "Records read from the log, and not through Faust."
)
LATENCY = Histogram(
    "ridemarket_dispatcher_decision_latency_seconds",
    "From a record's timestamp until Kafka has its decisions.",
    buckets=(0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60),
)

LAG = Gauge("ridemarket_dispatcher_lag_records", "Records not yet handled.", ["partition"])
OPEN_MARKETS = Gauge("ridemarket_dispatcher_open_markets", "Markets open.", ["partition"])
CHECKPOINT_AGE = Gauge(
    "ridemarket_dispatcher_checkpoint_age_seconds",
    "Since the checkpoint last held all that was handled.",
    ["partition"],
)
CHECKPOINT_SIZE = Gauge(
    "ridemarket_dispatcher_checkpoint_bytes", "The latest checkpoint, compressed.", ["partition"]
)

# Prometheus sees no increase in a series that first appears at 1.
for _reason in Reason:
    REJECTIONS.labels(_reason.name)


def forget(partition: int) -> None:
    """Its next holder reports on it."""
    for gauge in (LAG, OPEN_MARKETS, CHECKPOINT_AGE, CHECKPOINT_SIZE):
        gauge.remove(partition)
