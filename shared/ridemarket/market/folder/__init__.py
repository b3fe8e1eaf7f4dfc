"""A market on disk: a folder with `tasks.csv`, `drivers.csv` and `market.toml`."""

from ridemarket.market.folder.reading import read_market
from ridemarket.market.folder.writing import write_market

__all__ = ["read_market", "write_market"]
