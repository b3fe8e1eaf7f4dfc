"""`ridemarket serve`."""

from typing import Annotated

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


@app.command()
def console(
    listen: Annotated[
        str, typer.Option(metavar="[HOST:]PORT", help="Where to listen.")
    ] = "127.0.0.1:8080",
    allowed_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A further name that it is reached by. Repeatable."),
    ] = None,
    allow_open: Annotated[
        bool, typer.Option("--allow-open", help="Listen beyond loopback with no RIDEMARKET_TOKEN.")
    ] = False,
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
    monitor: options.Monitor = None,
) -> None:
    """Show the ledger's markets live, on a web page.

    Example: ridemarket serve console --listen 8080
    """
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
