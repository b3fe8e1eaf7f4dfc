"""The benchmark markets and their referee, which live outside the repository."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[3] / "shared"

needs_reference = pytest.mark.skipif(
    not (SHARED / "markets").is_dir(), reason="the reference markets are not in ../shared"
)


def folder(name):
    return SHARED / "markets" / name


def expected(name, column):
    """A figure from the table in the markets' README."""
    lines = (SHARED / "markets/README.md").read_text().splitlines()
    rows = [[cell.strip(" `") for cell in line.split("|")] for line in lines if line[:1] == "|"]
    cell = next(row for row in rows if row[1] == name)[rows[0].index(column)]
    return float(cell.removeprefix("at most").removesuffix("(optimal)").replace(",", ""))


def referee(market_folder, result, scratch, *flags):
    path = scratch / "result.json"
    path.write_text(json.dumps(result))
    command = [sys.executable, SHARED / "tools/referee.py", market_folder, path, *flags]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    assert verdict.returncode == 0, verdict.stderr
    return json.loads(verdict.stdout)
