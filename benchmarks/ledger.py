"""The ledger: writing, beside a transaction per decision; and reading, as it grows tenfold."""

import statistics
import tempfile
import time

from sqlalchemy import Connection, text

import ridemarket
from benchmarks.measuring import heading, row
from ridemarket.wire.decisions import encode_decision
from ridemarket.wire.v1 import decisions_pb2
from ridemarket_ledger import offsets, schema
from ridemarket_ledger.recorder import record
from ridemarket_runtime.database import Database
from ridemarket_runtime.environment import Environment
from ridemarket_stack import LocalStack

QUERIES = {
    "A driver's statement": """
        SELECT * FROM ledger.driver_statements WHERE market_id = 'day' AND driver_id = 'd0500'
    """,
    "A market's summary": "SELECT * FROM ledger.market_summary WHERE market_id = 'day'",
}
_COPY_MARKET = """
    INSERT INTO books.markets SELECT :copy, {markets} FROM books.markets WHERE market_id = 'day';
    INSERT INTO books.tasks SELECT :copy, {tasks} FROM books.tasks WHERE market_id = 'day';
    INSERT INTO books.postings SELECT :copy, {postings} FROM books.postings WHERE market_id = 'day'
"""


def decisions_per_second(
    connection: Connection, market_id: str, decisions: list[decisions_pb2.Decision], at_once: int
) -> float:
    started = time.monotonic()
    for start in range(0, len(decisions), at_once):
        some = decisions[start : start + at_once]
        with connection.begin():
            record(connection, [decisions_pb2.DecisionBatch(market_id=market_id, decisions=some)])
            offsets.store(connection, market_id, {0: start})
    return len(decisions) / (time.monotonic() - started)


def grow_to(connection: Connection, posting_count: int) -> None:
    """With more markets of the same size."""
    others = """
        SELECT table_name, string_agg(column_name, ', ' ORDER BY ordinal_position)
        FROM information_schema.columns WHERE table_schema = 'books' AND column_name <> 'market_id'
        GROUP BY table_name
    """
    with connection.begin():
        copy = text(_COPY_MARKET.format_map(dict(connection.execute(text(others)).all())))
        count = connection.scalar(text("SELECT count(*) FROM books.postings"))
        each = connection.scalar(
            text("SELECT count(*) FROM books.postings WHERE market_id = 'day'")
        )
        for so_far in range(count, posting_count, each):
            connection.execute(copy, {"copy": f"other-{so_far:09}"})
        connection.execute(text("ANALYZE"))


def median_ms(connections: list[Connection], query: str) -> list[float]:
    """By turns, so that a busy moment falls on all alike."""

    def once(connection: Connection) -> float:
        started = time.monotonic()
        with connection.begin():
            connection.execute(text(query)).all()
        return 1000 * (time.monotonic() - started)

    rounds = [[once(connection) for connection in connections] for _ in range(101)]
    return [statistics.median(timings) for timings in zip(*rounds, strict=True)]


def main() -> None:
    city = ridemarket.generate_city(14_000, 2_500)
    day = ridemarket.Market(city.tasks, city.drivers, ridemarket.Settings(commission_rate=0.2))
    decisions = [encode_decision(each) for each in ridemarket.simulate(day).decisions]
    with tempfile.TemporaryDirectory() as folder, LocalStack(folder) as stack:
        environment = Environment(database_url=stack.start_postgres())
        stack.wait_until_ready()
        with Database(environment).connect() as connection:
            schema.upgrade(connection)
            ours = decisions_per_second(connection, "day", decisions, 2000)
            # The baseline is too slow for the whole day, so it gets a stretch from the middle.
            decisions_per_second(connection, "singly", decisions[:20_000], 2000)
            singly = decisions_per_second(connection, "singly", decisions[20_000:22_000], 1)
            heading("Decisions stored a second", "One transaction each", "Ratio")
            row(f"{ours:,.0f}", f"{singly:,.0f}", f"{ours / singly:.0f}")
            grow_to(connection, 1_000_000)
            connection.execution_options(isolation_level="AUTOCOMMIT")
            connection.execute(text("CREATE DATABASE ridemarket_large TEMPLATE ridemarket"))

        larger = Environment(database_url=f"{environment.require('database_url')}_large")
        with Database(environment).connect() as small, Database(larger).connect() as large:
            grow_to(large, 10_000_000)
            heading("Query", "1 million postings", "10 million", "Ratio")
            for name, query in QUERIES.items():
                before, after = median_ms([small, large], query)
                row(name, f"{before:.2f} ms", f"{after:.2f} ms", f"{after / before:.2f}")


if __name__ == "__main__":
    main()
