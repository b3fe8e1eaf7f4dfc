"""Where compiled kernels are kept between runs. Trouble there costs time, and never an answer."""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from numba.core import caching, config

_PACKAGE = Path(__file__).parent


class KernelCache(caching.NullCache):
    """Numba's own cache fails the program on a full disk, a torn file or a read-only home."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._source = Path(inspect.getfile(function))
        self._imported_version = self._source.stat().st_mtime_ns

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if self._files is None:
            return None
        try:
            return self._files.load_overload(sig, target_context)
        except Exception:  # noqa: BLE001 (unpickling a torn file can raise anything)
            self._files.forget()
            return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if self._files is not None:
            try:
                self._files.save_overload(sig, cres)
            except OSError:
                # The index is written first, and could now name the code of an earlier version.
                self._files.forget()

    @cached_property
    def _files(self) -> "_Files | None":
        """Opened at first use, so that an import writes nothing."""
        # The second is how numba says that it can write nowhere.
        with suppress(OSError, RuntimeError):
            # Numba goes by the source on disk, which must still be what this process runs.
            if self._source.stat().st_mtime_ns == self._imported_version:
                return _Files(self._function)
        return None


class _Files(caching.FunctionCache):
    _cache_file: Any

    def __init__(self, function: Callable[..., Any]) -> None:
        caching.FunctionCache.__init__(self, function)
        # Numba notices a change to a kernel's own file, but not to what it inlines from others.
        if release := _installed_release():
            self._cache_file._source_stamp = self._cache_file._source_stamp, release

    def forget(self) -> None:
        with suppress(OSError):
            Path(self._cache_file._index_path).unlink()


@cache
def _installed_release() -> bytes | None:
    """Changes with any file of the installed package. A checkout has `make install` instead."""
    for record in _PACKAGE.parent.glob("ridemarket-*.dist-info/RECORD"):
        return hashlib.sha256(record.read_bytes()).digest()
    return None


def cache_folders() -> list[Path]:
    """Numba uses the first of these that it can write to."""
    chosen = getattr(config, "CACHE_DIR", "")
    users_own = Path(caching.UserWideCacheLocator(cache_folders, __file__).get_cache_path()).parent
    return [*([Path(chosen)] if chosen else []), _PACKAGE, users_own]
