"""Measure the memory that the server really uses, and stop heavy work before it runs out."""

import ctypes
import gc
import platform
from contextlib import suppress

import psutil
import pyarrow as pa

from spr_core.support.errors import MemoryLimitError
from spr_ui.limits import LIMITS
from spr_ui.runtime import cache

# Work is checked only between its steps, so the rest is left for one more step.
_SAFE_SHARE, _SPARE_SHARE = 0.85, 0.7
_GROWTH_BYTES = max(LIMITS.scaled(100), 24) * 2**20  # that is worth a full collection's pause

_lowest = [0]  # the least memory in use since the last collection


def memory_in_use(process: psutil.Process) -> int:
    """Return the resident bytes of a process and of those it started, such as a file's reader."""
    total = 0
    for each in (process, *process.children(recursive=True)):
        with suppress(psutil.Error):  # it has just ended
            total += each.memory_info().rss
    return total


def release_freed_memory() -> None:
    """Return freed memory to the system, which the allocators would otherwise keep."""
    gc.collect()  # a session refers to itself, and so does an interrupted run
    pa.default_memory_pool().release_unused()
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)
    _lowest[0] = psutil.Process().memory_info().rss


def collect_if_grown() -> None:
    """Free what finished runs have left behind, if there may be much of it.

    A run's results stay until a full collection. Python times that by the number of objects, not
    by their size, and so would let gigabytes of arrays pile up.
    """
    used = psutil.Process().memory_info().rss
    _lowest[0] = min(_lowest[0] or used, used)
    if used > _lowest[0] + _GROWTH_BYTES:
        release_freed_memory()


def _is_past(share: float) -> bool:
    limit = LIMITS.memory_mb
    return limit is not None and memory_in_use(psutil.Process()) > share * limit * 2**20


def has_spare_memory() -> bool:
    """Say whether there is room for a second heavy job."""
    return not _is_past(_SPARE_SHARE)


def check_memory() -> None:
    """Catch what no estimate foresaw: near the limit, free what can be freed, or else refuse."""
    if _is_past(_SAFE_SHARE):
        cache.drop_large()
        release_freed_memory()
        if _is_past(_SAFE_SHARE):
            raise MemoryLimitError(
                f"This work was stopped, because the server is near its limit of "
                f"{LIMITS.memory_mb:,} MB of memory. Try again in a few minutes, use a smaller "
                "file or fewer answers, or use the Python library on your own computer."
            )
