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

ADVICE = (
    "Try again in a few minutes, use a smaller file or fewer answers, or use the Python library on "
    "your own computer."
)
# Work is checked only between its steps, so the rest is left for one more step.
_SAFE_SHARE = 0.85
_GROWTH_BYTES = max(LIMITS.scaled(100), 24) * 2**20  # that is worth a full collection's pause

_lowest = [0]  # the least memory in use since the last collection


def memory_in_use(process: psutil.Process | None = None) -> int:
    """Return the resident bytes of a process, by default this one, and of those that it started.

    Processes share pages, such as those of libraries, and each one's resident size counts them. So
    a file's reader adds only the pages that are its own.
    """
    process = process or psutil.Process()
    total = int(process.memory_info().rss)
    for child in process.children(recursive=True):
        with suppress(psutil.Error):  # it has just ended
            # Until it has loaded its own program, a child reports its parent's pages as its own.
            if child.cmdline() != process.cmdline():
                total += child.memory_full_info().uss
    return total


def release_freed_memory() -> None:
    """Return freed memory to the system, which the allocators would otherwise keep."""
    gc.collect()  # a session refers to itself, and so does an interrupted run
    pa.default_memory_pool().release_unused()
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)
    _lowest[0] = psutil.Process().memory_info().rss


def make_room() -> None:
    """Free all that the server can do without."""
    cache.drop_large()
    release_freed_memory()


def collect_if_grown() -> None:
    """Free what finished runs have left behind, if there may be much of it.

    A run's results stay until a full collection. Python times that by the number of objects, not
    by their size, and so would let gigabytes of arrays pile up.
    """
    used = psutil.Process().memory_info().rss
    _lowest[0] = min(_lowest[0] or used, used)
    if used > _lowest[0] + _GROWTH_BYTES:
        release_freed_memory()


def _is_near_limit() -> bool:
    limit = LIMITS.memory_mb
    return limit is not None and memory_in_use() > _SAFE_SHARE * limit * 2**20


def check_memory() -> None:
    """Catch what no reservation foresaw: near the limit, free what can be freed, or else refuse."""
    if _is_near_limit():
        make_room()
        if _is_near_limit():
            raise MemoryLimitError(
                f"This work was stopped, because the server is near its limit of "
                f"{LIMITS.memory_mb:,} MB of memory. {ADVICE}"
            )
