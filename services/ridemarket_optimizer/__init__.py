"""Plans and bounds markets on demand, over gRPC. The names here are its public client."""

from ridemarket_optimizer.client import OptimizerClient
from ridemarket_optimizer.live import InLedger, LiveDispatch

__all__ = ["InLedger", "LiveDispatch", "OptimizerClient"]
