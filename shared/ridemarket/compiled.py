"""How hot loops are compiled: once per machine, and free to run on several threads."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]
Records = NDArray[Any]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function on first use.

    Arithmetic stays strict IEEE, without fast-math: two machines must decide a tie alike.
    """
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def inlined(function: _Function) -> _Function:
    """Compile a small function into the kernels that call it, so that their loops vectorise."""
    compile_inline = numba.njit(cache=True, nogil=True, error_model="numpy", inline="always")
    return cast(_Function, compile_inline(function))
