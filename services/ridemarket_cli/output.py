"""Results go to standard output. Progress and complaints go to standard error."""

import json
import os
import re
import shlex
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from ridemarket.errors import OUT_OF_ROOM

_PROBLEMS_SHOWN = 200
LOG_INTERVAL_S = 3.0


class _Commentary(Console):
    """Work goes on, and its result is still written, when nobody reads the progress any more."""

    def on_broken_pipe(self) -> None:
        discard(sys.stderr)

    def tell(self, line: str, style: str) -> None:
        try:
            self.print(printable(line), style=style)
        except OSError:
            discard(sys.stderr)


# Ids and paths are users' text: nothing in them is read as markup.
out = Console(markup=False, highlight=False, emoji=False)
err = _Commentary(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", lambda m: ascii(m[0])[1:-1], text)


def say(line: str = "") -> None:
    """Never wrapped, so that a command in it can be copied."""
    out.print(printable(line), soft_wrap=True)


def note(line: str) -> None:
    err.tell(line, "dim")


def complain(error: Exception) -> None:
    if isinstance(error, OSError):
        lines = [_explained(error)]
    else:
        lines = list(map(str, getattr(error, "problems", [error])))
    for line in lines[:_PROBLEMS_SHOWN]:
        err.tell(line, "red")
    if len(lines) > _PROBLEMS_SHOWN:
        err.tell(f"... and {len(lines) - _PROBLEMS_SHOWN:,} more problems.", "red")


def _explained(error: OSError) -> str:
    if error.errno in OUT_OF_ROOM:
        place = error.filename or "The output"
        return f"{place} cannot be written ({error.strerror}). Free some space, or write elsewhere."
    return f"{error.filename}: {error.strerror}" if error.filename else str(error)


def discard(stream: TextIO) -> None:
    """For a stream that has failed. Python would flush it once more at exit, and fail noisily."""
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def print_json(value: Any) -> None:
    sys.stdout.write(json.dumps(value, allow_nan=False) + "\n")
    sys.stdout.flush()


@contextmanager
def progress_bar(label: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yields the function to call with how much is done. A log gets a line now and then instead."""
    columns = (TextColumn(label, markup=False), BarColumn(), TaskProgressColumn())
    shown = err.is_terminal
    next_line_at = time.monotonic() + LOG_INTERVAL_S
    with Progress(
        *columns, TimeElapsedColumn(), console=err, transient=True, disable=not shown
    ) as bar:
        row = bar.add_task(label, total=total)

        def show(done: float) -> None:
            nonlocal next_line_at
            bar.update(row, completed=done)
            if not shown and time.monotonic() > next_line_at:
                next_line_at = time.monotonic() + LOG_INTERVAL_S
                note(f"{label}: {done / (total or 1):.0%}")

        yield show


def program() -> str:
    """What the user must type to run this program again."""
    if shutil.which("ridemarket") or Path(sys.argv[0]).name != "ridemarket":
        return "ridemarket"
    return shlex.quote(sys.argv[0])
