"""Cache computations, and queue the heavy ones with a progress bar and a time limit."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, TypeVar, cast

import streamlit as st

from spr_core.design.warm_up import compile_kernel, must_wait
from spr_core.support.errors import InputError, TimeLimitError
from spr_core.support.progress import LISTENER, Progress, ignore
from spr_ui.pictures.results import Results
from spr_ui.runtime import cache
from spr_ui.runtime.memory import check_memory, collect_if_grown, has_spare_memory
from spr_ui.runtime.visit import Latest, current_visit
from spr_ui.state.app_scenario import AppScenario

_Result = TypeVar("_Result")

MAX_SECONDS = 90
# A job that has run for so long is a long one, and the queue goes on beside it.
LONG_SECONDS = 1.0
_turn = threading.Condition()
_queue: dict[object, Hashable] = {}  # the threads that wait, in order, each with its key
_running: dict[object, tuple[float, Hashable]] = {}  # since when, and on what
_drawing: set[object] = set()


def shared_cached(
    key: Hashable, compute: Callable[[Progress], _Result], heavy: str = ""
) -> _Result:
    """Return a cached result. `heavy` is the message for work that must wait its turn."""
    result: _Result = cache.look_up(key)
    if result is not cache.MISSING:
        return result
    with taking_turns(heavy, key) as progress:
        result = cache.look_up(key)  # someone ahead in the queue may have asked for the same
        if result is cache.MISSING:
            result = compute(progress)
            cache.store(key, result)
    return result


def session_cached(
    name: str, key: Hashable, compute: Callable[[], _Result], heavy: bool = False
) -> _Result:
    """Keep the latest result under a name, in this visitor's session and in no shared cache."""
    return cached_in(current_visit().results, name, key, compute, heavy)


def cached_in(
    results: Latest, name: str, key: Hashable, compute: Callable[[], _Result], heavy: bool
) -> _Result:
    """Return the result that `results` has under a name, computed anew if its key has changed."""
    if name not in results or results[name][0] != key:
        with taking_turns("Working through the file…" if heavy else ""):
            results[name] = key, compute()
    return cast("_Result", results[name][1])


@contextmanager
def taking_turns(message: str, key: Hashable = None) -> Iterator[Progress]:
    """Wait for a turn at heavy work, then show progress. No message means light work.

    Jobs with the same `key` never run side by side, since the second can use the first's result.
    Drawing the bar is also where Streamlit stops a run that the visitor has abandoned.
    """
    ticket = threading.current_thread()
    if not message or ticket in _running:
        yield ignore
        return
    slot, listener = st.empty(), LISTENER.get()
    try:
        with _turn:
            _queue[ticket] = key
        while ahead := _wait(ticket):
            slot.info(f"Waiting for the server: your work is number {ahead + 1} in the queue.")
        collect_if_grown()
        check_memory()
        slot.progress(0.0, message)
        LISTENER.set(_pacer(lambda done: slot.progress(min(done, 1.0), message)))
        yield LISTENER.get()
    except InputError:
        slot.empty()
        raise
    finally:
        LISTENER.set(listener)
        with _turn:
            _queue.pop(ticket, None)
            _running.pop(ticket, None)
            _turn.notify_all()
    slot.empty()


def _pacer(draw: Callable[[float], object]) -> Progress:
    """Return a reporter that draws now and then, keeps the limits, and gives way to pages."""
    started = drawn = resumed = time.monotonic()
    furthest = 0.0

    def progress(done: float) -> None:
        nonlocal drawn, resumed, furthest
        now, furthest = time.monotonic(), max(done, furthest)
        if now > started + MAX_SECONDS:
            raise TimeLimitError(
                f"This work was stopped at the limit of {MAX_SECONDS} seconds. Ask for less, "
                "or use the Python library, which has no such limit."
            )
        if now > drawn + 0.25:
            drawn = now
            check_memory()
            draw(furthest)
        # A page asks for Python's lock often, and each time it must wait for a busy thread.
        give_way(min(4 * (now - resumed), 0.2))
        resumed = time.monotonic()

    return progress


def give_way(seconds: float) -> None:
    """Wait while others' pages are drawn, for so long at most."""
    latest = time.monotonic() + seconds
    while _drawing - {*_queue.copy(), *_running.copy()} and time.monotonic() < latest:
        time.sleep(0.004)


@contextmanager
def drawing_page() -> Iterator[None]:
    """Have heavy work give way while this page is drawn."""
    _drawing.add(threading.current_thread())
    try:
        yield
    finally:
        _drawing.discard(threading.current_thread())


def _may_start(key: Hashable) -> bool:
    """Say whether nothing runs, or only one long job on something else."""
    if len(_running) != 1:
        return not _running
    ((started, other),) = _running.values()
    is_repeat = key is not None and key == other
    return time.monotonic() > started + LONG_SECONDS and not is_repeat


def _wait(ticket: object) -> int:
    """Start a job and return 0, or after a moment return how many jobs are ahead of it."""

    def is_next() -> bool:
        first = next((waiter for waiter, own in _queue.items() if _may_start(own)), None)
        return first is ticket and (not _running or has_spare_memory())

    with _turn:
        if not _turn.wait_for(is_next, timeout=0.3):
            return max(len(_running) + list(_queue).index(ticket), 1)
        _running[ticket] = time.monotonic(), _queue.pop(ticket)
        return 0


class _SharedCache:
    """The cache and the queue that all visitors share."""

    def once(self, key: Hashable, compute: Callable[[Progress], _Result], heavy: str) -> _Result:
        return shared_cached(key, compute, heavy)

    def known(self, key: Hashable) -> Any:
        result = cache.look_up(key)
        return None if result is cache.MISSING else result

    def turn(self, heavy: str) -> AbstractContextManager[Progress]:
        return taking_turns(heavy)

    def prepare(self, symbols: int) -> None:
        if must_wait(symbols):
            message = "Compiling the search. This happens once, and takes about ten seconds."
            with st.spinner(message):
                compile_kernel()


SHARED_CACHE = _SharedCache()


def shared_results(scenario: AppScenario) -> Results:
    """Return a scenario's results, from the server's cache and through its queue."""
    return Results(scenario, SHARED_CACHE)
