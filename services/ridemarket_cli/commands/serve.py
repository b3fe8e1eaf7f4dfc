"""`ridemarket serve`."""

import typer

from ridemarket_cli import options
from ridemarket_cli.commands.serve_optimizer import optimizer

app = typer.Typer(help="Run one service, against the RIDEMARKET_* servers.", no_args_is_help=True)


@app.command()
def dispatcher(monitor: options.Monitor = None) -> None:
    """Answer the tasks on market-events. Start more of these to share the markets out."""
    from ridemarket_cli.serving import serving

    with serving("dispatcher", monitor) as (environment, monitor_address):
        from ridemarket_dispatcher.service import serve

        serve(environment, monitor_address)


@app.command()
def ledger(monitor: options.Monitor = None) -> None:
    """Store the decisions in Postgres."""
    from ridemarket_cli.serving import serving

    with serving("ledger", monitor) as (environment, monitor_address):
        from ridemarket_ledger.service import serve

        serve(environment, monitor_address)


app.command()(optimizer)
