"""The base map, if the user names one."""

import re
from typing import NamedTuple, Self

from ridemarket.errors import InputError

_TEMPLATE = re.compile(r"(https?://(?:\{s\}\.)?[A-Za-z0-9.-]+(?::\d+)?)/\S+")


class Tiles(NamedTuple):
    url: str
    credit: str
    origin: str
    """As a content security policy writes it."""

    @classmethod
    def parse(cls, url: str, credit: str) -> Self:
        match, blanks = _TEMPLATE.fullmatch(url), set(re.findall(r"\{(.*?)\}", url))
        if not match or blanks - {"s", "r"} not in ({"z", "x", "y"}, {"z", "x", "-y"}):
            # What follows the ? is often a key.
            raise InputError(
                f"--tiles ({url.partition('?')[0].rpartition('@')[2]!r}) is not a tile source. "
                "Write it as https://tiles.example.org/{z}/{x}/{y}.png"
            )
        return cls(url, credit, match[1].replace("{s}", "*"))
