"""`ridemarket history`."""

from pathlib import Path
from typing import Annotated

import typer


def history(
    folders: Annotated[
        list[Path], typer.Argument(metavar="MARKET...", help="Earlier days of one city.")
    ],
) -> None:
    """Print what lookahead learns from earlier days, as JSON for your own market_opened.

    Example: ridemarket history monday tuesday > history.json
    """
    from google.protobuf.json_format import MessageToDict

    from ridemarket import read_market
    from ridemarket.playback.history import history_for
    from ridemarket.wire.history import encode_usual_demand
    from ridemarket_cli import output

    days = [read_market(folder) for folder in folders]
    zones = map(encode_usual_demand, history_for(days[-1], "lookahead", days))
    output.print_json([MessageToDict(zone, preserving_proto_field_name=True) for zone in zones])
