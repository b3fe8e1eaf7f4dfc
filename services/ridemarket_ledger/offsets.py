"""How far the ledger has read. Kept in Postgres, to commit together with what was read."""

from collections.abc import Mapping

from sqlalchemy import Connection, text


def load(connection: Connection, topic_id: str) -> dict[int, int]:
    query = text("SELECT partition, next_offset FROM books.offsets WHERE topic_id = :topic_id")
    rows = connection.execute(query, {"topic_id": topic_id})
    return {row.partition: row.next_offset for row in rows}


def store(connection: Connection, topic_id: str, next_offsets: Mapping[int, int]) -> None:
    connection.execute(
        text("""
            INSERT INTO books.offsets
            SELECT :topic_id, * FROM unnest(:partitions, :next_offsets)
            ON CONFLICT (topic_id, partition) DO UPDATE SET next_offset = excluded.next_offset
        """),
        {
            "topic_id": topic_id,
            "partitions": list(next_offsets),
            "next_offsets": list(next_offsets.values()),
        },
    )
