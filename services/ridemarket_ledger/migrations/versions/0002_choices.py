"""Why each driver was chosen, and the moves that were ordered."""

import json
from pathlib import Path

from alembic import op
from sqlalchemy import text

from ridemarket.wire.v1.decisions_pb2 import Decision

revision = "2"
down_revision = "1"

_ASSIGNMENTS = text("""
    SELECT market_id, number, payload
    FROM books.tasks JOIN books.decisions USING (market_id, sequence)
    WHERE status <> 'rejected'
""").execution_options(stream_results=True)
_SET_DEPARTURES = text("""
    UPDATE books.tasks SET departs_lat = lat, departs_lon = lon
    FROM json_to_recordset(:rows) AS new (market text, task bigint, lat float8, lon float8)
    WHERE market_id = market AND number = task
""")


def upgrade() -> None:
    connection = op.get_bind()
    connection.exec_driver_sql(Path(__file__).with_suffix(".sql").read_text("utf-8"))
    # The earlier decisions say where each driver set out. They say nothing of scores.
    for assignments in connection.execute(_ASSIGNMENTS).partitions(10_000):
        rows = [
            {"market": market_id, "task": number, "lat": start.lat, "lon": start.lon}
            for market_id, number, payload in assignments
            for start in [Decision.FromString(bytes(payload)).task_assigned.departs_from]
        ]
        connection.execute(_SET_DEPARTURES, {"rows": json.dumps(rows)})
