"""Opens a file that may be packed with gzip or zip, and keeps what it unpacks to within limits."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from ridemarket.errors import InputError, Problem

MAX_UNPACKED_BYTES = 20 << 30
MAX_PACKING_RATIO = 200
"""Trip files shrink 3 to 20 times. The ratio is judged once there is enough to judge by."""
_JUDGED_FROM_BYTES = 4 << 20

# A damaged zip may also seem encrypted or packed in an unknown way, or lead outside its file.
DAMAGE = (EOFError, OSError, RuntimeError, zlib.error, zipfile.BadZipFile)
GZIP_MARK, ZIP_MARK = b"\x1f\x8b", b"PK\x03\x04"


def check_size(file_name: str, packed: int, unpacked: int) -> None:
    if unpacked > MAX_UNPACKED_BYTES:
        message = f"It is over the limit of {MAX_UNPACKED_BYTES >> 30} GiB unpacked. Split it."
    elif unpacked > max(_JUDGED_FROM_BYTES, MAX_PACKING_RATIO * packed):
        message = (
            f"It unpacks to more than the limit of {MAX_PACKING_RATIO} times its size. "
            "If it really is a table, unpack it first."
        )
    else:
        return
    raise InputError(Problem(message, file_name))


def damaged(file_name: str, cause: BaseException) -> InputError:
    reason = str(cause).partition("\n")[0]
    return InputError(Problem(f"It is damaged or cut off ({reason}). Copy it again.", file_name))


class _Unpacking(io.RawIOBase):
    def __init__(self, unpacked: IO[bytes] | gzip.GzipFile, packed: IO[bytes], name: str) -> None:
        self._unpacked, self._packed, self._name = unpacked, packed, name
        self._size = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            piece = self._unpacked.read(len(buffer))
        except DAMAGE as error:
            raise damaged(self._name, error) from None
        self._size += len(piece)
        check_size(self._name, self._packed.tell(), self._size)
        buffer[: len(piece)] = piece
        return len(piece)


@contextmanager
def unpacked(file: io.BufferedReader, file_name: str) -> Iterator[io.BufferedReader]:
    """The file's content, going by its first bytes and not by its name."""
    start = file.peek(4)
    if start.startswith(GZIP_MARK):
        with gzip.GzipFile(fileobj=file) as content:
            yield io.BufferedReader(_Unpacking(content, file, file_name), 1 << 20)
    elif start.startswith(ZIP_MARK):
        with open_zip(file, file_name) as archive, _only_file(archive, file_name) as content:
            yield io.BufferedReader(_Unpacking(content, file, file_name), 1 << 20)
    else:
        yield file


def open_zip(file: IO[bytes], file_name: str) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(file)
    except (*DAMAGE, ValueError) as error:
        raise damaged(file_name, error) from None
    members = archive.infolist()
    check_size(file_name, sum(m.compress_size for m in members), sum(m.file_size for m in members))
    return archive


def _only_file(archive: zipfile.ZipFile, file_name: str) -> IO[bytes]:
    paths = [PurePosixPath(member.filename) for member in archive.infolist() if not member.is_dir()]
    names = [str(p) for p in paths if not p.name.startswith(".") and "__MACOSX" not in p.parts]
    tables = [name for name in names if name.lower().endswith((".csv", ".tsv"))] or names
    if len(tables) != 1:
        message = f"It holds {len(tables)} files {tables[:5]}. Unpack it, and name one of them."
        raise InputError(Problem(message, file_name))
    try:
        return archive.open(tables[0])
    except (*DAMAGE, KeyError) as error:
        raise InputError(Problem(f"It cannot be read ({error}). Unpack it.", file_name)) from None
