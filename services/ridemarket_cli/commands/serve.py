"""`ridemarket serve`."""

from typing import Annotated

import typer

_HELP = """Run one service, against the RIDEMARKET_* servers.

Example: ridemarket serve dispatcher --monitor 9101
Example: ridemarket serve ledger --monitor 9102
Example: ridemarket serve optimizer --listen 50051
Example: ridemarket serve console --listen 8080
"""

app = typer.Typer(help=_HELP, no_args_is_help=True)

Monitor = Annotated[
    str | None, typer.Option(metavar="[HOST:]PORT", help="Serve /health and /metrics here.")
]
AllowOpen = Annotated[
    bool, typer.Option("--allow-open", help="Listen beyond loopback with no RIDEMARKET_TOKEN.")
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
    allow_open: AllowOpen = False,
    monitor: Monitor = None,
) -> None:
    """Plan, bound and evaluate markets over gRPC."""
    from ridemarket_cli.serving import serving
    from ridemarket_runtime.address import Address

    with serving("optimizer", monitor) as (environment, monitor_address):
        from ridemarket_optimizer.service import serve

        address = Address.parse(listen or environment.optimizer or "50051")
        serve(environment, address, monitor_address, max_jobs=max_jobs, allow_open=allow_open)


@app.command()
def console(
    listen: Annotated[
        str, typer.Option(metavar="[HOST:]PORT", help="Where to listen.")
    ] = "127.0.0.1:8080",
    allowed_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A further name that it is reached by. Repeatable."),
    ] = None,
    allow_open: AllowOpen = False,
    tiles: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="A base map, as https://HOST/{z}/{x}/{y}.png.",
            show_default="none, and no outside request",
        ),
    ] = None,
    tiles_credit: Annotated[
        str, typer.Option(metavar="TEXT", help="Whom the map credits for it.", show_default=False)
    ] = "",
    monitor: Monitor = None,
) -> None:
    """Show the ledger's markets live, on a web page."""
    from ridemarket_cli.serving import serving
    from ridemarket_runtime.address import Address

    with serving("console", monitor) as (environment, monitor_address):
        from ridemarket_console.service import serve
        from ridemarket_console.tiles import Tiles

        serve(
            environment,
            Address.parse(listen),
            monitor_address,
            allow_open=allow_open,
            allowed_hosts=allowed_host or (),
            tiles=Tiles.parse(tiles, tiles_credit) if tiles else None,
        )
