"""How hot loops are compiled: once per machine, and free to run on several threads."""

import logging
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numba.core.event
import numba.extending
import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros
from numpy.typing import NDArray

from ridemarket.kernel_cache import KernelCache

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]
Records = NDArray[Any]

COMPILING = "Compiling the hot loops for this machine. This happens once, and takes about a minute."
"""Logged as a warning, which Python shows even where nobody has set up logging."""
_NOTICEABLE_WAIT_S = 3.0

log = logging.getLogger(__name__)

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _compiled(function: _Function, **options: Any) -> _Function:
    # Arithmetic stays strict IEEE, without fast-math: two machines must decide a tie alike.
    compiled: Any = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if compiled is not function:  # As it is under NUMBA_DISABLE_JIT.
        compiled._cache = KernelCache(function)
    return cast(_Function, compiled)


def kernel(function: _Function) -> _Function:
    """Compile a function on first use."""
    return _compiled(function)


def tight_kernel(function: _Function) -> _Function:
    """A kernel that makes no array, and so can do without counting references in its loops."""
    return _compiled(function, _nrt=False)


def inlined(function: _Function) -> _Function:
    """Compile a small function into the kernels that call it, so that their loops vectorise."""
    return _compiled(function, inline="always")


@inlined
def take_highest_bit(bits: Any) -> tuple[Any, Any]:
    """Its position in an unsigned 64-bit number, and the number without it."""
    position = np.uint64(63) - np.uint64(leading_zeros(bits))  # type: ignore[call-arg]
    return np.int64(position), bits ^ (np.uint64(1) << position)


def intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    """A function for kernels, defined by the LLVM code that it emits."""
    return cast(Callable[..., Any], numba.extending.intrinsic(definition))


class _CompileClock(numba.core.event.Listener):
    """Numba compiles under one lock, so its events come from one thread at a time."""

    def __init__(self) -> None:
        self.seconds = self._started = 0.0
        self._depth = 0
        self._is_on_a_kernel = self._has_explained = False

    def on_start(self, event: Any) -> None:
        if self._depth == 0:
            self._started = time.monotonic()
            self._is_on_a_kernel = isinstance(event.data["dispatcher"]._cache, KernelCache)
        self._depth += 1
        waited_s = self.seconds + time.monotonic() - self._started
        if self._is_on_a_kernel and waited_s > _NOTICEABLE_WAIT_S and not self._has_explained:
            self._has_explained = True
            log.warning(COMPILING)

    def on_end(self, event: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += time.monotonic() - self._started


_compile_clock = _CompileClock()
numba.core.event.register("numba:compile", _compile_clock)


def working_time() -> float:
    """A monotonic clock that leaves out the time spent compiling, which happens once only."""
    return time.monotonic() - _compile_clock.seconds
