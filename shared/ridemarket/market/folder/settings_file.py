"""`market.toml`."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import tomli_w

from ridemarket.market.settings import Settings

FILE_NAME = "market.toml"
FORMAT_VERSION = 1


def settings_text(settings: Settings, provenance: Mapping[str, Any]) -> str:
    return tomli_w.dumps(
        {"format_version": FORMAT_VERSION, **asdict(settings), "provenance": dict(provenance)}
    )
