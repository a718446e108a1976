"""Where results are kept, and how heavy work waits. A server brings a cache of its own."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Protocol, TypeVar, cast

from spr_core.support.progress import Progress, ignore

_Result = TypeVar("_Result")


class Cache(Protocol):
    """What `Results` asks of the place where it runs."""

    def once(self, key: Hashable, compute: Callable[[Progress], _Result], heavy: str) -> _Result:
        """Return a result, computed unless it is known. `heavy` describes work that may queue."""

    def known(self, key: Hashable) -> Any:
        """Return what `once` has kept under a key, or None."""

    def turn(self, heavy: str) -> AbstractContextManager[Progress]:
        """Wait for a turn at work whose result is not kept."""

    def prepare(self, symbols: int) -> None:
        """Get ready to search an alphabet of this size."""


class LocalCache:
    """A dictionary of the results that were used last, for one user who never queues."""

    def __init__(self, capacity: int = 2_000) -> None:
        self._results: dict[Hashable, object] = {}
        self._capacity = capacity

    def once(self, key: Hashable, compute: Callable[[Progress], _Result], heavy: str) -> _Result:
        results = self._results
        result = results.pop(key) if key in results else compute(ignore)
        results[key] = result
        if len(results) > self._capacity:
            del results[next(iter(results))]
        return cast("_Result", result)

    def known(self, key: Hashable) -> Any:
        return self._results.get(key)

    def turn(self, heavy: str) -> AbstractContextManager[Progress]:
        return nullcontext(ignore)

    def prepare(self, symbols: int) -> None:
        """Do nothing, since the first search compiles what it needs."""
