"""What the supervisor needs to know of anything that it runs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from signal import Signals
from typing import NamedTuple


class Account(NamedTuple):
    """A user other than the present one."""

    name: str
    uid: int
    gid: int


@dataclass(frozen=True, slots=True)
class Command:
    """How to start one process, and how to ask it to stop."""

    argv: Sequence[str | Path]
    cwd: Path | None = None
    account: Account | None = None
    stop_signal: Signals = Signals.SIGTERM
    # These two carry passwords.
    env: Mapping[str, str] | None = field(default=None, repr=False)
    stdin: str = field(default="", repr=False)


RunStep = Callable[[str, Command], None]
"""Reports what is being done, such as "formatting its storage", and runs the command to its end."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Program:
    """A server or a service."""

    name: str
    prepare: Callable[[RunStep], Command]
    """Does whatever must precede the first start, and returns the command for every start."""
    is_ready: Callable[[], bool]
    sweep: Callable[[], None] = lambda: None
    """Clears away what a killed process leaves. Called before each start and after the last."""
    notice: str | None = None
    """Words that explain a wait. If the program logs them, they are passed on to the user."""
