"""How each policy and method is drawn and described, the same in every report."""

from collections.abc import Iterable
from itertools import cycle
from typing import NamedTuple

INK, MUTED, FAINT = "#1c2430", "#566070", "#dfe3e8"


class Look(NamedTuple):
    """No two share a marker, so that colour is never the only clue."""

    colour: str
    marker: str
    is_online: bool
    description: str


# Okabe and Ito's colours, with the paper's three in its own orange, blue and red.
_LOOKS = {
    "nearest": Look("#E69F00", "v", True, "Sends the driver who arrives first."),
    "max-margin": Look("#0072B2", "s", True, "Sends the driver whose profit grows most."),
    "lookahead": Look(
        "#009E73", "D", True, "Weighs the demand to come, and moves idle drivers towards it."
    ),
    "lookahead with history": Look(
        "#56B4E9", "P", True, "As lookahead, having learnt from earlier days."
    ),
    "greedy": Look("#D55E00", "^", False, "Takes the most valuable route left, again and again."),
    "by-value": Look("#CC79A7", "X", False, "Gives out the dearest task first."),
    "best": Look(INK, "o", False, "Searches until its plan is very near the bound."),
    "exact": Look("#8a8f98", "*", False, "Solves the integer program, for the best plan there is."),
}
_SPARES = [("#7B3294", "<"), ("#8C510A", ">"), ("#999933", "p"), ("#332288", "h"), ("#AA4499", "d")]


def looks_of(names: Iterable[str]) -> dict[str, Look]:
    spares = cycle(_SPARES)
    return {
        name: _LOOKS.get(name) or Look(*next(spares), True, "A policy of your own.")
        for name in names
    }
