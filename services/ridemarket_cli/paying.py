"""The statement and the report of a payout run."""

from collections import defaultdict
from datetime import datetime
from decimal import Decimal
from itertools import count
from pathlib import Path

from ridemarket.errors import InputError, RidemarketError, UnavailableError
from ridemarket.reports.whole_file import check_is_writable, whole_file
from ridemarket.reports.wording import counted
from ridemarket_cli import output, rows
from ridemarket_ledger.payouts import Payout, Run


def instant(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = None
    if moment is None or moment.tzinfo is None:
        raise InputError(
            f"--until ({text!r}) must be a time with its offset from UTC, "
            "such as 2013-07-01T12:00Z or 2013-07-01T13:00+01:00."
        )
    return moment


def check_writable(statement: Path | None) -> None:
    """Before anything is paid."""
    if statement and statement.is_file():
        raise InputError(f"{statement} already exists. Give --statement a new name.")
    check_is_writable(statement or Path("payout.csv"))


def write_statement(run: Run, chosen: Path | None) -> Path:
    names = (Path(f"payout-{run.number}{f'-{n}' * (n > 1)}.csv") for n in count(1))
    path = chosen or next(name for name in names if not name.exists())
    try:
        with whole_file(path) as file:
            rows.write_csv(("run", *Payout._fields), ((run.number, *p) for p in run.payouts), file)
    except RidemarketError as error:
        again = f" The run is recorded: `ridemarket payout --reprint {run.number}` writes it again."
        raise UnavailableError(f"{error}{again if run.number else ''}") from None
    return path


def report(run: Run, statement: Path | None, *, json: bool) -> None:
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for payout in run.payouts:
        totals[payout.currency] += payout.amount
    if json:
        payouts = [payout._asdict() for payout in run.payouts]
        told = {"run": run.number, "totals": totals, "payouts": payouts}
        print(rows.as_text(told | {"statement": statement and str(statement)}))
        return
    if not run.payouts:
        output.say("Nothing is owed.")
        return
    if run.number is None:
        rows.print_table(Payout._fields, run.payouts)
    sums = " and ".join(f"{total:,f} {currency}" for currency, total in sorted(totals.items()))
    lead = "A run would pay" if run.number is None else f"Run {run.number} paid"
    output.say(f"{lead} {sums} in {counted(len(run.payouts), 'payout')}.")
    if statement:
        output.say(f"Its statement is {statement}.")
