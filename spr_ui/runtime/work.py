"""Cache computations, for all visitors or for one, and have the heavy ones take turns."""

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import streamlit as st

from spr_core.design.warm_up import compile_kernel, must_wait
from spr_core.support.progress import Progress
from spr_ui.pictures.results import Results
from spr_ui.runtime import cache
from spr_ui.runtime.turns import taking_turns
from spr_ui.runtime.visit import Latest, current_visit
from spr_ui.state.app_scenario import AppScenario

_Result = TypeVar("_Result")

# What heavy work on a pair of hypotheses is expected to need at its peak.
_PEAK_PER_ANSWER = 400


def shared_cached(
    key: Hashable, compute: Callable[[Progress], _Result], heavy: str = "", peak: int = 0
) -> _Result:
    """Return a cached result. `heavy` is the message for work that must wait its turn.

    Such work reserves `peak` bytes.
    """
    result: _Result = cache.look_up(key)
    if result is not cache.MISSING:
        return result
    with taking_turns(heavy, key, peak) as progress:
        result = cache.look_up(key)  # someone ahead in the queue may have asked for the same
        if result is cache.MISSING:
            result = compute(progress)
            cache.store(key, result)
    return result


def session_cached(
    name: str, key: Hashable, compute: Callable[[], _Result], heavy: bool = False, peak: int = 0
) -> _Result:
    """Keep the latest result under a name, in this visitor's session and in no shared cache."""
    return cached_in(current_visit().results, name, key, compute, heavy, peak)


def cached_in(
    results: Latest,
    name: str,
    key: Hashable,
    compute: Callable[[], _Result],
    heavy: bool,
    peak: int,
) -> _Result:
    """Return the result that `results` has under a name, computed anew if its key has changed."""
    if (known := results.get(name)) is None or known[0] != key:
        visit = current_visit()
        results.pop(name, None)
        del known
        with taking_turns("Working…" if heavy else "", peak=peak):
            known = key, compute()
            visit.admit_result(known)
            results[name] = known
    return cast("_Result", known[1])


@dataclass(frozen=True)
class _SharedCache:
    """The cache and the queue that all visitors share. Each heavy job reserves `peak` bytes."""

    peak: int = 0

    def once(self, key: Hashable, compute: Callable[[Progress], _Result], heavy: str) -> _Result:
        return shared_cached(key, compute, heavy, self.peak)

    def known(self, key: Hashable) -> Any:
        result = cache.look_up(key)
        return None if result is cache.MISSING else result

    def turn(self, heavy: str) -> AbstractContextManager[Progress]:
        return taking_turns(heavy, peak=self.peak)

    def prepare(self, symbols: int) -> None:
        if must_wait(symbols):
            message = "Compiling the search. This happens once, and takes about ten seconds."
            with st.spinner(message):
                compile_kernel()


SHARED_CACHE = _SharedCache()


def shared_results(scenario: AppScenario) -> Results:
    """Return a scenario's results, from the server's cache and through its queue."""
    return Results(scenario, _SharedCache(_PEAK_PER_ANSWER * len(scenario.pair.labels)))
