"""Files and folders that are either whole or absent, whenever their writer is interrupted."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

DRAFT_SUFFIX = ".new"


def open_private(path: str | Path, flags: int) -> int:
    """An `opener` that creates files for their owner's eyes only."""
    return os.open(path, flags, 0o600)


def write_private(path: Path, text: str) -> None:
    draft = path.with_name(path.name + DRAFT_SUFFIX)
    try:
        with open(draft, "w", encoding="utf-8", opener=open_private) as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def building(folder: Path) -> Iterator[Path]:
    """An empty private folder that becomes `folder` if the block succeeds. Hold a lock."""
    draft = folder.with_name(folder.name + DRAFT_SUFFIX)
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(mode=0o700)
    try:
        yield draft
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
