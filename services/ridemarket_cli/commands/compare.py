"""`ridemarket compare`."""

from ridemarket_cli import options


def compare(folder: options.MarketFolder) -> None:
    """Set every policy and offline method beside the bound.

    Example: ridemarket compare city
    """
    from ridemarket import read_market
    from ridemarket.reports.comparison import running, tables
    from ridemarket_cli import reporting

    comparison = running.compare(read_market(folder))
    reporting.print_table(tables.totals(comparison))
