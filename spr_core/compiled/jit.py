"""The decorators that compile a function and keep the result on disk."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Numba drops a cached function only when its own file changes, although the functions that it
# calls are compiled into it. A digest of the whole folder in the cache's file name mends that.
_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
_DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:8]


def compiled(function: _Function) -> _Function:
    """Compile at the first call, without the GIL, with IEEE rules for division by zero."""
    function.__qualname__ += f"_{_DIGEST}"
    try:
        dispatcher = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # no folder can be written to, so compile once in each process
        dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    return cast("_Function", dispatcher)


def inlined(function: _Function) -> _Function:
    """Compile into each caller: in an inner loop, passing arrays costs more than the work."""
    return cast("_Function", numba.njit(forceinline=True, error_model="numpy")(function))
