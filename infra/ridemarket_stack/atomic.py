"""Files and folders that are either whole or absent, whenever their writer is interrupted."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_DRAFT_SUFFIX = ".new"


def open_private(path: str | Path, flags: int) -> int:
    """An `opener` that creates files for their owner's eyes only."""
    return os.open(path, flags, 0o600)


def write_private(path: Path, text: str) -> None:
    draft = path.with_name(path.name + _DRAFT_SUFFIX)
    draft.unlink(missing_ok=True)  # One that was left behind would keep its permissions.
    try:
        with open(draft, "w", encoding="utf-8", opener=open_private) as file:
            file.write(text)
        _put_in_place(draft, path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def building(folder: Path) -> Iterator[Path]:
    """An empty private folder that becomes `folder` if the block succeeds. Hold a lock."""
    draft = folder.with_name(folder.name + _DRAFT_SUFFIX)
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(mode=0o700)
    try:
        yield draft
        _put_in_place(draft, folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _put_in_place(draft: Path, path: Path) -> None:
    """The content reaches the disk before the name, or a power cut could leave empty files."""
    for part in (*draft.rglob("*"), draft):
        _sync(part)
    draft.replace(path)
    _sync(path.parent)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
