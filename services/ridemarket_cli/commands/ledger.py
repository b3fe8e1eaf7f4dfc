"""`ridemarket sql`, `ridemarket payout` and `ridemarket audit`."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ridemarket_cli import options

if TYPE_CHECKING:
    from sqlalchemy import Connection

_TABLE_ROWS = 1000

OneMarket = Annotated[
    str | None, typer.Option("--market-id", "--market", help="Just this one.", show_default="all")
]


@contextmanager
def _ledger() -> Iterator["Connection"]:
    from ridemarket_cli.deployment import ledger_database
    from ridemarket_ledger import schema

    with ledger_database() as database, database.connect() as connection:
        schema.upgrade(connection)
        yield connection


def sql(
    query: Annotated[str, typer.Argument(help="One statement that only reads.")],
    csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    json: options.Json = False,
) -> None:
    """Query the ledger's views.

    Example: ridemarket sql "SELECT market_id, served, profit FROM market_summary"
    """
    from itertools import islice

    from ridemarket_cli import output, rows
    from ridemarket_ledger.query import run_query

    if csv and json:
        raise typer.BadParameter("give --csv or --json, not both.")
    with _ledger() as connection, run_query(connection, query) as result:
        if json:
            rows.print_json_rows(*result)
        elif csv:
            rows.write_csv(*result)
        else:
            rows.print_table(result.columns, list(islice(result.rows, _TABLE_ROWS)))
            if next(result.rows, None) is not None:
                output.say(f"These are the first {_TABLE_ROWS:,} rows. --csv prints them all.")


def payout(
    market_id: OneMarket = None,
    until: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Only what was earned by then, as 2013-07-01T12:00Z."),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show it, and pay nothing.")] = False,
    statement: Annotated[
        Path | None,
        typer.Option(
            metavar="CSV", help="Where the statement goes.", show_default="payout-RUN.csv"
        ),
    ] = None,
    reprint: Annotated[
        int | None, typer.Option(metavar="RUN", help="Pay nothing, and write this run's statement.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Record the payment of what drivers are owed. It moves no real money.

    Example: ridemarket payout --market-id city --dry-run
    """
    from ridemarket_cli import paying
    from ridemarket_ledger.payouts import earlier_run, pay

    moment = None if until is None else paying.instant(until)
    if statement or not dry_run:
        paying.check_writable(statement)
    with _ledger() as connection:
        if reprint is None:
            run = pay(connection, market_id, moment, dry_run=dry_run)
        else:
            run = earlier_run(connection, reprint)
    path = paying.write_statement(run, statement) if statement or run.number else None
    paying.report(run, path, json=json)


def audit(market_id: OneMarket = None, json: options.Json = False) -> None:
    """Recompute the books from the decisions, name each broken row, and exit with 1 if any is.

    Example: ridemarket audit
    """
    from ridemarket.reports.wording import counted
    from ridemarket_cli import output
    from ridemarket_ledger.audit import audit as check

    with _ledger() as connection:
        count, findings = check(connection, market_id)
    if json:
        told = [finding._asdict() for finding in findings]
        output.print_json({"ok": not findings, "markets": count, "findings": told})
    else:
        for finding in findings:
            output.say(": ".join(finding))
        verdict = counted(len(findings), "finding") if findings else "the books are in order"
        output.say(f"Audited {counted(count, 'market')}: {verdict}.")
    raise typer.Exit(1 if findings else 0)
