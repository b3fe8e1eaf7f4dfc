"""`ridemarket dead-letters`."""

from typing import Annotated

import typer

from ridemarket_cli import options

_SHOWN_CHARACTERS = 300


def dead_letters(
    market_id: Annotated[str | None, typer.Option(help="Only this market's.")] = None,
    json: options.Json = False,
) -> None:
    """List the events that the dispatcher refused, and why.

    Example: ridemarket dead-letters --market-id porto
    """
    from ridemarket.reports.wording import counted
    from ridemarket_cli import output
    from ridemarket_cli.deployment import find_environment
    from ridemarket_dispatcher.dead_letters import read_dead_letters
    from ridemarket_runtime.broker import Broker

    letters = read_dead_letters(Broker(find_environment()), market_id)
    if json:
        output.print_json(
            [each._asdict() | {"refused_at": each.refused_at.isoformat()} for each in letters]
        )
        return
    for letter in letters:
        place = f"partition {letter.partition}, offset {letter.offset}"
        if letter.event_index is not None:
            place += f", event {letter.event_index}"
        market = _one_line(letter.market_id) or "(no market)"
        cut = " ..." if len(letter.content) > _SHOWN_CHARACTERS else ""
        output.say(f"{letter.refused_at:%Y-%m-%d %H:%M:%S} UTC  {market}  {place}")
        output.say(f"  {_one_line(letter.reason)}")
        output.say(f"  {_one_line(letter.content[:_SHOWN_CHARACTERS])}{cut}\n")
    output.say(f"{counted(len(letters), 'dead letter')}.")


def _one_line(text: str) -> str:
    """So that nothing in it can pass for another letter, or turn the text around."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
