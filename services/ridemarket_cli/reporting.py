"""A report's tables on the terminal."""

from rich import box
from rich.table import Column
from rich.table import Table as RichTable

from ridemarket.reports.experiment import tables
from ridemarket.reports.experiment.design import Study
from ridemarket.reports.experiment.findings import findings
from ridemarket.reports.experiment.results import Results
from ridemarket.reports.wording import Table, counted
from ridemarket_cli.output import out, printable, say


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


def print_experiment(results: Results) -> None:
    for study in (Study.HITCHHIKING, Study.HOME_WORK_HOME):
        say(f"Share of the bound, {study}, as the mean of {counted(results.design.seeds, 'seed')}:")
        print_table(tables.by_fleet(results, "share_of_bound", study, "{:.2%}".format))
    say("The paper's findings:")
    for finding in findings(results):
        say(f"{finding.verdict:>15}  Fig. {finding.figure}. {finding.claim}")
    if results.warning:
        say(results.warning)
