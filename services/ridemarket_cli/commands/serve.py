"""`ridemarket serve`."""

from typing import Annotated

import typer

app = typer.Typer(help="Run one service, against the RIDEMARKET_* servers.", no_args_is_help=True)

Monitor = Annotated[
    str | None, typer.Option(metavar="[HOST:]PORT", help="Serve /health and /metrics here.")
]


@app.command()
def dispatcher(monitor: Monitor = None) -> None:
    """Answer the tasks on market-events. Start more of these to share the markets out."""
    from ridemarket_cli.serving import serving

    with serving("dispatcher", monitor) as (environment, monitor_address):
        from ridemarket_dispatcher.service import serve

        serve(environment, monitor_address)


@app.command()
def ledger(monitor: Monitor = None) -> None:
    """Store the decisions in Postgres."""
    from ridemarket_cli.serving import serving

    with serving("ledger", monitor) as (environment, monitor_address):
        from ridemarket_ledger.service import serve

        serve(environment, monitor_address)


@app.command()
def optimizer(
    listen: Annotated[
        str | None,
        typer.Option(
            metavar="[HOST:]PORT",
            help="Where to listen.",
            show_default="RIDEMARKET_OPTIMIZER, or 127.0.0.1:50051",
        ),
    ] = None,
    max_jobs: Annotated[
        int, typer.Option(min=1, max=256, help="How many calls to work on at once.")
    ] = 4,
    monitor: Monitor = None,
) -> None:
    """Plan, bound and evaluate markets over gRPC."""
    from ridemarket_cli.serving import serving
    from ridemarket_runtime.address import Address

    with serving("optimizer", monitor) as (environment, monitor_address):
        from ridemarket_optimizer.service import serve

        address = Address.parse(listen or environment.optimizer or "50051")
        serve(environment, address, monitor_address, max_jobs)
