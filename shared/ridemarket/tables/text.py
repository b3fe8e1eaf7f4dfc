"""Turns a file's bytes into lines, whichever encoding and line ends it was saved with."""

import codecs
import io
import re
from collections.abc import Iterator

from ridemarket.errors import InputError, Problem

MAX_LINE_LENGTH = 1_000_000

UNDECODED = "\x1a"
"""Stands for text in an unknown encoding. It is harmless in a comment or an unused column."""

# UTF-32 is before UTF-16, whose mark it begins with.
_ENCODING_BY_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FORMAT_BY_MARK = {
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\x1f\x8b": "a gzip archive",
    b"PAR1": "a Parquet file",
}
_BEYOND_ASCII = re.compile("[^\x00-\x7f]+")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Western words have few accents in a row. A longer run is another script, in its own code page.
_MAX_ACCENTS_IN_A_ROW = 3


def at_line(file_name: str, line: int) -> str:
    """The `place` of a problem."""
    return f"{file_name}, line {line}"


def quoted(text: str) -> str:
    """A user's text for a message: short, and with nothing in it that a terminal would obey."""
    return repr(text) if len(text) <= 60 else f"{text[:40]!r}..."


def read_lines(stream: io.BufferedReader, file_name: str) -> Iterator[str]:
    """The lines of a UTF-8, UTF-16, UTF-32 or Windows-1252 file, with `\\n` for each line end."""
    start = stream.peek(4)[:4]
    for mark, kind in _FORMAT_BY_MARK.items():
        if start.startswith(mark):
            raise InputError(Problem(f"This is {kind}. Save it as plain text.", file_name))

    encoding = _encoding_of(start)
    errors = "surrogateescape" if encoding == "utf-8-sig" else "replace"
    with io.TextIOWrapper(stream, encoding, errors) as text:
        for number, line in enumerate(iter(lambda: text.readline(MAX_LINE_LENGTH + 1), ""), 1):
            if len(line) > MAX_LINE_LENGTH:
                message = (
                    f"The line ({quoted(line)}) is over the limit of {MAX_LINE_LENGTH:,} "
                    "characters. Check that this is the right file, with its line ends."
                )
                raise InputError(Problem(message, at_line(file_name, number)))
            yield line if line.isascii() else _BEYOND_ASCII.sub(_as_windows_text, line)


def _encoding_of(start: bytes) -> str:
    for mark, encoding in _ENCODING_BY_MARK.items():
        if start.startswith(mark):
            return encoding
    if start[1::2] == b"\0\0":
        return "utf-16-le"
    if start[0::2] == b"\0\0":
        return "utf-16-be"
    return "utf-8-sig"


def _as_windows_text(run: re.Match[str]) -> str:
    """Decided run by run, since a file's first byte that is not UTF-8 may come gigabytes in."""
    if not _STRAY_BYTE.search(run[0]):
        return run[0]
    raw = run[0].encode("utf-8", "surrogateescape")
    if len(raw) > _MAX_ACCENTS_IN_A_ROW:
        return UNDECODED
    return raw.decode("cp1252", "replace").replace("\ufffd", UNDECODED)
