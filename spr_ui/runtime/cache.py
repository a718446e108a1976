"""Results shared between visitors, within a bound in bytes.

Keys hold a fingerprint of the weights, so only someone who has the same numbers finds a result.
Labels are never cached.
"""

import threading
from collections.abc import Hashable
from typing import Any

from cachetools import LRUCache

from spr_ui.limits import LIMITS
from spr_ui.runtime.footprint import weigh

# Small results are apart from large ones, so that one large alphabet cannot evict a class's.
SMALL_BYTES, LARGE_BYTES = LIMITS.scaled(32 * 2**20), LIMITS.scaled(256 * 2**20)
_MAX_SMALL_BYTES = 2**20
MISSING = object()


_lock = threading.Lock()
_small: LRUCache[Hashable, tuple[Any, int]] = LRUCache(SMALL_BYTES, lambda entry: entry[1])
_large: LRUCache[Hashable, tuple[Any, int]] = LRUCache(LARGE_BYTES, lambda entry: entry[1])


def look_up(key: Hashable) -> Any:
    """Return a stored result, or `MISSING`."""
    with _lock:
        return next((shelf[key][0] for shelf in (_small, _large) if key in shelf), MISSING)


def drop_large() -> None:
    """Forget the large results, when their memory is needed."""
    with _lock:
        _large.clear()


def store(key: Hashable, value: Any) -> None:
    """Keep a result, unless it alone is larger than the bound."""
    size = weigh(value) + 1024  # for the key and the bookkeeping
    if size <= LARGE_BYTES:
        with _lock:
            shelf = _large if size > _MAX_SMALL_BYTES else _small
            shelf[key] = value, size
