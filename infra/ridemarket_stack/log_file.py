"""The output of one program, across its restarts."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from ridemarket_stack.atomic import open_private

MAX_LOG_BYTES = 10_000_000
_TAIL_BYTES = 4_000
_TAIL_LINES = 15
_URL_PASSWORD = re.compile(r"(://[^\s:/@]*:)[^\s/]+@")


class LogFile:
    """Processes write to it directly, so they never wait on us and their last words survive."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._attempt_offset = self._searched_offset = 0

    def open_for_attempt(self) -> BinaryIO:
        file = open(self.path, "ab", opener=open_private)  # noqa: SIM115
        self._attempt_offset = self._searched_offset = file.tell()
        return file

    def rotate_if_full(self) -> None:
        """Copies and truncates, because the writer keeps the file open."""
        with suppress(OSError):  # A deleted log or a full disk is no reason to stop a server.
            if self.path.stat().st_size > MAX_LOG_BYTES:
                recent = self._read_last(MAX_LOG_BYTES)
                os.truncate(self.path, 0)
                self._attempt_offset = self._searched_offset = 0
                with open(f"{self.path}.1", "wb", opener=open_private) as older:
                    older.write(recent)

    def has_new(self, words: str) -> bool:
        """Whether they are in a line that was finished since the last call."""
        with suppress(OSError), self.path.open("rb") as file:
            file.seek(self._searched_offset)
            lines, newline, _ = file.read().rpartition(b"\n")
            self._searched_offset += len(lines + newline)
            return words.encode() in lines
        return False

    def last_words(self) -> str:
        """The end of the latest attempt's output and where to find the rest, for an error."""
        try:
            text = self._read_last(MAX_LOG_BYTES, self._attempt_offset).decode(errors="replace")
        except OSError:
            text = ""
        lines = _URL_PASSWORD.sub(r"\1***@", text)[-_TAIL_BYTES:].strip().splitlines()
        quoted = "".join(f"    {line}\n" for line in lines[-_TAIL_LINES:])
        return f"{quoted}The full log is {self.path}"

    def _read_last(self, size: int, not_before: int = 0) -> bytes:
        with self.path.open("rb") as file:
            file.seek(max(not_before, file.seek(0, os.SEEK_END) - size))
            return file.read()
