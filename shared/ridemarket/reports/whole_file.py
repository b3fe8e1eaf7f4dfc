"""Writes a file whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from ridemarket.errors import InputError, write_failure


def check_is_writable(path: Path) -> None:
    """For use before long work, whose result would otherwise be lost to a slip in a name."""
    with _explaining_errors(path):
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file.")
        if not _is_stream(path):
            with _draft_of(path) as draft:
                draft.touch()


@contextmanager
def whole_file(path: Path) -> Iterator[TextIO]:
    """Any file at `path` stays as it is until the block has succeeded."""
    check_is_writable(path)
    with _explaining_errors(path):
        if _is_stream(path):
            with path.open("w", encoding="utf-8", newline="") as stream:
                yield stream
            return
        with _draft_of(path) as draft:
            with draft.open("x", encoding="utf-8", newline="") as file:
                with suppress(FileNotFoundError):
                    shutil.copymode(path, draft)
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path.resolve())


def _is_stream(path: Path) -> bool:
    """A pipe or a device, such as /dev/stdout, which must be written to and not replaced."""
    return path.exists() and not path.is_file()


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    # Beside the file itself and not a link to it, since a rename cannot cross file systems.
    draft = path.resolve().with_name(f".draft-{uuid.uuid4().hex}")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _explaining_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise write_failure(path, error, "Name a file in another folder.") from error
