"""The limits past which the library refuses input. It reads no setting: a host may set its own."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from numbers import Real
from typing import cast

from spr_core.support.errors import InputError, quote

# The most entries of a matrix that is written out in full.
MAX_CELLS = 2_000_000
_MAX_MB = 2_000  # Arrow counts the characters of a column in 32 bits


@dataclass(frozen=True)
class Limits:
    """Upper bounds on what a call may ask for.

    Attributes:
        upload_mb: The size of a file.
        workbook_mb: What a workbook, a data set or a compressed file may unpack to.
        table_columns: By default, as many as a sheet of Excel has.
    """

    epsilon: int = 50
    symbols: int = 1_000_000
    upload_mb: int = 50
    workbook_mb: int = 250
    table_columns: int = 16_384
    table_cells: int = 60_000_000
    reference_ratios: int = 2_000
    formula_characters: int = 200
    program_symbols: int = 14


_of_call: ContextVar[Limits | None] = ContextVar("limits", default=None)


class _InForce:
    """Stands for the limits of this call if it has its own, and else for those of the process."""

    of_process = Limits()

    def __getattr__(self, name: str) -> object:
        return getattr(_of_call.get() or self.of_process, name)


# Read a limit where it is used. A constant that was made from one at import would not follow it.
LIMITS = cast("Limits", _InForce())


def set_limits(limits: Limits) -> None:
    """Apply a host's limits to every later call in this process, from any thread."""
    _InForce.of_process = limits


@contextmanager
def files_up_to(max_mb: int | None) -> Iterator[None]:
    """Let this thread read files of so many megabytes, and as much more as such a file may hold.

    >>> with files_up_to(100):
    ...     LIMITS.upload_mb, LIMITS.workbook_mb
    (100, 500)
    """
    limits = _of_call.get() or _InForce.of_process
    if max_mb is not None:
        given: object = max_mb
        if isinstance(given, bool) or not isinstance(given, Real) or not 1 <= max_mb <= _MAX_MB:
            raise InputError(f"max_mb must be a number from 1 to {_MAX_MB:,}, not {quote(given)}.")
        factor = max(max_mb / limits.upload_mb, 1)
        held = ("symbols", "workbook_mb", "table_cells")
        raised = {name: math.ceil(factor * getattr(limits, name)) for name in held}
        limits = replace(limits, upload_mb=math.ceil(max_mb), **raised)
    with within(limits):
        yield


@contextmanager
def within(limits: Limits) -> Iterator[None]:
    """Apply these limits to this thread's calls."""
    token = _of_call.set(limits)
    try:
        yield
    finally:
        _of_call.reset(token)
