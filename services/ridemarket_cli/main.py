"""The command line's entry point: its commands, and how failures are told."""

import os
import signal
import sys
from collections.abc import Callable

import typer

from ridemarket_cli.commands import (
    compare,
    dead_letters,
    experiment,
    import_trace,
    ledger,
    markets,
    planning,
    replay,
    run,
    serve,
    simulate,
    up,
)

app = typer.Typer(
    help="Dispatch ride and delivery markets live, keep their books, and plan them offline.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_PANELS: dict[str, list[Callable[..., None]]] = {
    "Dispatch": [run.run, simulate.simulate, replay.replay],
    "Plan": [planning.solve, planning.bound, planning.evaluate],
    "Reports": [compare.compare, experiment.experiment],
    "Markets": [import_trace.import_trace, markets.generate, markets.validate],
    "Ledger": [ledger.sql, ledger.payout, ledger.audit],
    "Servers": [up.up, dead_letters.dead_letters],
}
for panel, commands in _PANELS.items():
    for command in commands:
        name = command.__name__.removesuffix("_trace").replace("_", "-")
        app.command(name, rich_help_panel=panel)(command)
app.add_typer(serve.app, name="serve", rich_help_panel="Servers")


def main() -> None:
    # As an exception, so that whatever a command has started gets stopped.
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    try:
        app(prog_name="ridemarket")
    except Exception as error:
        from ridemarket.errors import InputError, RidemarketError
        from ridemarket_cli.output import complain

        if not isinstance(error, RidemarketError | OSError):
            raise
        complain(error)
        if isinstance(error, OSError):
            # Python would try once more to flush standard output, and fail again, noisily.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(2 if isinstance(error, InputError) else 1)
