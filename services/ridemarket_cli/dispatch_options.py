"""How a market is dispatched and what goes wrong, for `run`, `replay` and `simulate` alike."""

from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from ridemarket_cli import options

if TYPE_CHECKING:
    from ridemarket import Market, Mishaps
    from ridemarket.dispatch.events import MarketOpened


class Dispatch(NamedTuple):
    policy: str
    objective: str
    history: "list[Market]"
    may_turn_down: bool
    mishaps: "Mishaps"

    def opening_of(self, market: "Market") -> "MarketOpened":
        from ridemarket.playback.script import opening_of

        return opening_of(
            market,
            self.policy,
            self.objective,
            self.mishaps,
            history=self.history,
            may_turn_down=self.may_turn_down,
        )


def _mishap(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Mishaps")


def how_to_dispatch(
    policy: Annotated[
        str,
        typer.Option(metavar="NAME", help="max-margin, nearest, lookahead, or one of your own."),
    ] = "max-margin",
    history: options.History = None,
    turn_down: Annotated[
        bool,
        typer.Option(
            "--turn-down", help="Reject a task if its best driver is worth more kept free."
        ),
    ] = False,
    objective: options.Objective = "profit",
    decline_rate: Annotated[float, _mishap("The share of offers that drivers decline.")] = 0,
    delay_rate: Annotated[
        float, _mishap("The share of rides that take up to 15 minutes longer.")
    ] = 0,
    no_show_rate: Annotated[float, _mishap("The share of riders who do not turn up.")] = 0,
    seed: Annotated[int, _mishap("The same seed gives the same mishaps.")] = 0,
) -> Dispatch:
    from ridemarket import Mishaps, read_market

    mishaps = Mishaps(
        decline_rate=decline_rate, delay_rate=delay_rate, no_show_rate=no_show_rate, seed=seed
    )
    earlier = [read_market(day) for day in history or ()]
    return Dispatch(policy, objective, earlier, turn_down, mishaps)
