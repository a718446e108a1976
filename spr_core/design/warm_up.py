"""Compile the search ahead of need, as a server should."""

import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

from spr_core.compiled import jit
from spr_core.design.solver import solve

_compiling, _compiled = threading.Lock(), threading.Event()
_CHILD = (
    "import os, sys; sys.path.insert(0, sys.argv[1]); getattr(os, 'nice', int)(10); "
    "from spr_core.design.warm_up import compile_kernel; compile_kernel()"
)


def compile_kernel() -> None:
    """Compile the search or load it from disk, and return when it is ready."""
    with _compiling:
        _load()


def _load() -> None:
    if not _compiled.is_set():
        with jit.running(native=jit.has_numba()):
            solve([1, 2, 4], [4, 2, 1], 1, "renyi:2")
        _compiled.set()


def must_wait(symbols: int) -> bool:
    """Say whether a problem of this size would have to wait for `compile_kernel`."""
    return symbols > jit.MAX_INTERPRETED and jit.has_numba() and not _compiled.is_set()


def compile_in_background() -> None:
    """Start to compile, and return at once. Small problems are interpreted in the meantime."""
    jit.keep_interpreting()
    if not _compiled.is_set() and _compiling.acquire(blocking=False):  # the thread releases it
        threading.Thread(target=_compile_apart, name="compile the search", daemon=True).start()


def _compile_apart() -> None:
    """Leave the compiling to another process, since here it would hold Python's lock."""
    try:
        if jit.has_numba() and jit.cache_folder() and not jit.is_on_disk():
            command = [sys.executable, "-c", _CHILD, str(Path(__file__).parents[2])]
            with suppress(OSError):  # if no process can start, `_load` compiles
                subprocess.run(command, check=False, stdin=subprocess.DEVNULL)
        _load()
    finally:
        _compiling.release()
