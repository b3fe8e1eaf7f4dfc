"""Runs a program, and notes its time and peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

SHARED = Path(__file__).resolve().parents[2] / "shared"
RIDEMARKET = str(Path(sys.executable).with_name("ridemarket"))


class Measured(NamedTuple):
    seconds: float
    peak_mb: float
    output: Any


def measure(*command: object) -> Measured:
    """The program must print one JSON value."""
    with tempfile.TemporaryFile() as output:
        started = time.monotonic()
        with subprocess.Popen([str(word) for word in command], stdout=output) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - started
        if status:
            sys.exit(f"{command} failed")
        output.seek(0)
        return Measured(seconds, usage.ru_maxrss / 1024, json.load(output))


def reference(path: str) -> Path:
    if not (SHARED / path).exists():
        sys.exit(f"This benchmark needs the reference data in {SHARED}.")
    return SHARED / path


def row(*cells: object) -> None:
    """A line of a Markdown table, ready for the benchmarks page."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))
