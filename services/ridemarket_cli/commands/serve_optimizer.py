"""`ridemarket serve optimizer`."""

from typing import Annotated

import typer

from ridemarket_cli import options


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
    allow_open: Annotated[
        bool, typer.Option("--allow-open", help="Listen beyond loopback with no RIDEMARKET_TOKEN.")
    ] = False,
    monitor: options.Monitor = None,
) -> None:
    """Plan, bound and evaluate markets over gRPC."""
    from ridemarket_cli.serving import serving
    from ridemarket_runtime.address import Address

    with serving("optimizer", monitor) as (environment, monitor_address):
        from ridemarket_optimizer.service import serve

        address = Address.parse(listen or environment.optimizer or "50051")
        serve(environment, address, monitor_address, max_jobs=max_jobs, allow_open=allow_open)
