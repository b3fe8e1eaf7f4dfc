"""`ridemarket sql`."""

from typing import Annotated

import typer

from ridemarket_cli import options


def sql(
    query: Annotated[str, typer.Argument(help="One read-only statement.")],
    json: options.Json = False,
) -> None:
    """Query the ledger.

    Example: ridemarket sql "SELECT * FROM market_summary"
    """
    import msgspec
    from rich import box
    from rich.table import Table

    from ridemarket_cli import output
    from ridemarket_cli.deployment import ledger_database
    from ridemarket_ledger import schema
    from ridemarket_ledger.query import run_query

    with ledger_database() as database, database.connect() as connection:
        schema.upgrade(connection)
        columns, rows = run_query(connection, query)
    if json:
        encoder = msgspec.json.Encoder(decimal_format="number", enc_hook=str)
        print(encoder.encode([dict(zip(columns, row, strict=True)) for row in rows]).decode())
        return
    table = Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False)
    for row in rows:
        table.add_row(*(output.printable(str(value)) for value in row))
    output.out.print(table)
