"""Run the kernel in the interpreter or as machine code, with the same results either way.

Compiling takes about ten seconds, and even loading the result takes far longer than a small search.
So small problems are interpreted, until they have cost about as much time as the switch would.
Where Numba is not installed, as in a browser, every problem is interpreted.

One source must give the same bits both ways, so a routine may use only what both run alike:

- Arithmetic on floats and whole numbers. The interpreter gets NumPy's scalars, which give infinity
  or NaN where Python's would raise, as machine code does. So `float` there means `np.float64`.
- Of `math`, only the names in `ieee.py`, written as `math.name`, since the interpreter swaps that
  module in. NumPy's own `exp` and `log` may round the last bit otherwise than the C library.
- Plain loops for sums: NumPy adds in pairs, and Numba from left to right.
- NumPy only to make, view, index and slice arrays. Indices are `np.intp`, which is what NumPy
  demands where a pointer has 32 bits. Nothing checks an index in machine code.
- Tuples and `IntEnum`s, and no other Python object: no list, dict, string or exception.
- Other routines, by their plain global names, which `_bind` replaces with the matching form.
- Constants from this folder only. Numba freezes them into its cache, and `_digest` sees no further.

tests/core/design/test_interpreter.py compares the two forms.
"""

import hashlib
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache, update_wrapper
from importlib.util import find_spec
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from spr_core.compiled import ieee

_Function = TypeVar("_Function", bound=Callable[..., Any])

MAX_INTERPRETED = 400  # symbols
_LOADING_SECONDS, _COMPILING_SECONDS = 0.3, 8.0


@dataclass
class _Switch:
    """How long the interpreter has run, and how long it may run before machine code takes over."""

    spent: float = 0.0
    allowance: float = _LOADING_SECONDS

    def is_due(self) -> bool:
        if self.allowance < self.spent < _COMPILING_SECONDS and not is_on_disk():
            self.allowance = _COMPILING_SECONDS
        return self.spent > self.allowance


_switch = _Switch()
_forced: ContextVar[bool | None] = ContextVar("native", default=None)
_binding = threading.Lock()


class _Routine:
    """A function of the kernel. Calling it from outside picks one of its two forms."""

    def __init__(self, source: Callable[..., Any], inline: bool) -> None:
        self.source, self.inline = cast("FunctionType", source), inline
        self.forms: dict[bool, Any] = {}
        self.loaded = False
        update_wrapper(self, source)

    def __call__(self, *arguments: Any) -> Any:
        native = _forced.get()
        if native is None:
            native = self.loaded or (has_numba() and (_is_large(arguments) or _switch.is_due()))
        if native:
            result, self.loaded = self.form(True)(*arguments), True
            return result
        started = time.perf_counter()
        with np.errstate(all="ignore"):
            result = self.form(False)(*map(_as_numpy, arguments))
        _switch.spent += time.perf_counter() - started
        return _as_python(result)

    def form(self, native: bool) -> Any:
        """Return the function, bound to the same form of every routine that it calls."""
        if native not in self.forms:
            with _binding:
                made: dict[_Routine, Any] = {}
                self._bind(native, made)
                for routine, form in made.items():  # only now is each safe for another thread
                    routine.forms[native] = form
        return self.forms[native]

    def _bind(self, native: bool, made: dict["_Routine", Any]) -> Any:
        if known := self.forms.get(native) or made.get(self):
            return known
        names = dict(self.source.__globals__)
        if not native:
            names |= {"math": ieee, "float": np.float64}
        function = FunctionType(self.source.__code__, names)
        made[self] = _compile(function, self.inline) if native else function
        for name, value in list(names.items()):
            if isinstance(value, _Routine):
                names[name] = value._bind(native, made)
        return made[self]


@cache
def has_numba() -> bool:
    """Say whether Numba is installed, without the cost of importing it."""
    try:
        return find_spec("numba") is not None
    except ImportError:  # an import hook refuses it
        return False


def _is_large(arguments: tuple[Any, ...]) -> bool:
    return any(isinstance(a, np.ndarray) and len(a) > MAX_INTERPRETED + 1 for a in arguments)


def _as_numpy(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_as_numpy, value))
    return np.float64(value) if isinstance(value, float) else value


def _as_python(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_as_python, value))
    return value.item() if isinstance(value, np.generic) else value


@cache
def _digest() -> str:
    """Fingerprint this folder.

    Numba drops a cached function only when its own file changes, although the functions that it
    calls are compiled into it. The fingerprint in the cache's file name mends that.
    """
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:8]


def _compile(function: FunctionType, inline: bool) -> Any:
    import numba  # noqa: PLC0415 (a third of a second, which small problems never need)

    if inline:
        return numba.njit(forceinline=True, error_model="numpy")(function)
    function.__qualname__ += f"_{_digest()}"
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # no folder can be written to, so compile once in each process
        return numba.njit(nogil=True, error_model="numpy")(function)


def compiled(function: _Function) -> _Function:
    """Mark a routine. Its machine code is cached, frees the GIL, and divides by IEEE's rules."""
    return cast("_Function", _Routine(function, inline=False))


def inlined(function: _Function) -> _Function:
    """Compile into each caller: in an inner loop, passing arrays costs more than the work."""
    return cast("_Function", _Routine(function, inline=True))


def cache_folder() -> Path | None:
    """Return where Numba keeps the machine code, or None if it can write nowhere."""
    path = _compile(FunctionType((lambda: None).__code__, globals()), False).stats.cache_path
    return Path(path) if path else None


def is_on_disk() -> bool:
    """Say whether this very kernel has been compiled before."""
    folder = cache_folder()
    return folder is not None and any(folder.glob(f"search.search_{_digest()}*.nbi"))


@contextmanager
def running(native: bool) -> Iterator[None]:
    """Have this thread use machine code, or the interpreter, at any size."""
    token = _forced.set(native)
    try:
        yield
    finally:
        _forced.reset(token)


def keep_interpreting() -> None:
    """Never compile for a small problem: the caller sees to that elsewhere."""
    _switch.allowance = math.inf
