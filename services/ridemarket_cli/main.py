"""The command line's entry point: its commands, and how failures are told."""

import signal
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from ridemarket_cli.command import Command
from ridemarket_cli.commands import (
    compare,
    dead_letters,
    doctor,
    experiment,
    history,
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
from ridemarket_cli.help_page import Group

# To check its own default of None, Typer would load pydantic and double the time of --help.
_TYPERS_FLAGS = dict.fromkeys(["help", "install_completion", "show_completion"], False)

app = typer.Typer(
    cls=Group,
    rich_markup_mode=None,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={
        "help_option_names": ["-h", "--help"],
        "default_map": _TYPERS_FLAGS | {"serve": _TYPERS_FLAGS},
    },
)


def _add(heading: str, *commands: Callable[..., None]) -> None:
    for command in commands:
        name = command.__name__.removesuffix("_trace").replace("_", "-")
        app.command(name, cls=Command, rich_help_panel=heading)(command)


_add("Dispatch", run.run, simulate.simulate, replay.replay, history.history)
_add("Plan", planning.solve, planning.bound, planning.evaluate)
_add("Reports", compare.compare, experiment.experiment)
_add("Markets", import_trace.import_trace, markets.generate, markets.validate)
_add("Ledger", ledger.sql, ledger.payout, ledger.audit)
_add("Servers", up.up, doctor.doctor, dead_letters.dead_letters)
for service in serve.app.registered_commands:
    service.cls = Command
app.add_typer(serve.app, name="serve", cls=Group, rich_help_panel="Servers")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"ridemarket {version('ridemarket')}")
        raise typer.Exit


@app.callback()
def _ridemarket(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Dispatch ride and delivery markets live, keep their books, and plan them offline.

    Example: ridemarket run
    Example: ridemarket generate --out city
    Example: ridemarket solve city
    Example: ridemarket solve --help
    """


def main() -> None:
    # As an exception, so that whatever a command has started gets stopped.
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
    try:
        _run_command()
    except Exception as error:
        from ridemarket.errors import InputError, RidemarketError
        from ridemarket_cli import output

        if not isinstance(error, RidemarketError | OSError):
            raise
        if not isinstance(error, BrokenPipeError):  # As after `| head`, which is no news.
            output.complain(error)
        if isinstance(error, OSError):
            output.discard(sys.stdout)
        sys.exit(2 if isinstance(error, InputError) else 1)


def _run_command() -> None:
    try:
        app(prog_name="ridemarket")
    finally:
        sys.stdout.flush()  # Here, where a full disk can still be told properly.
