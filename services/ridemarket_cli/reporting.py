"""A report's tables on the terminal."""

from rich import box
from rich.table import Column
from rich.table import Table as RichTable

from ridemarket.reports.wording import Table
from ridemarket_cli.output import out, printable


def print_table(table: Table) -> None:
    names, *figures = table.headings
    shown = RichTable(
        Column(names, overflow="fold"),
        *(Column(printable(heading), justify="right", overflow="fold") for heading in figures),
        box=box.SIMPLE_HEAD,
        pad_edge=False,
    )
    for row in table.rows:
        shown.add_row(*map(printable, row))
    out.print(shown)
