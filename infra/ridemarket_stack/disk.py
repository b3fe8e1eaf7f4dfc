"""Whether a folder, which need not exist yet, can be written to and has room."""

import os
import shutil
from pathlib import Path

MIN_FREE_BYTES = 100_000_000
"""A first run's database, or Kafka's download, takes most of this."""


def free_bytes(folder: Path) -> int:
    return shutil.disk_usage(_nearest_existing(folder)).free


def shortage(folder: Path) -> str | None:
    if (free := free_bytes(folder)) < MIN_FREE_BYTES:
        return f"the disk that holds {folder} is nearly full, with {free / 1e6:.0f} MB free"
    return None


def obstacle(folder: Path) -> str | None:
    """Why this user cannot write there, if that is so."""
    place = _nearest_existing(folder)
    if not place.is_dir():
        return f"{place} is not a folder"
    if not os.access(place, os.W_OK | os.X_OK):
        return f"this user cannot write to {place}"
    return None


def _nearest_existing(folder: Path) -> Path:
    # Unlike `Path.exists`, this does not raise behind a folder that the user may not enter.
    return next(filter(os.path.exists, (folder.absolute(), *folder.absolute().parents)))
