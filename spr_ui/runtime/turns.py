"""The queue for heavy work, which gets a progress bar, a time limit and the memory it reserves."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from spr_core.support.errors import InputError, TimeLimitError
from spr_core.support.progress import LISTENER, Progress, ignore
from spr_ui.runtime.account import ACCOUNT
from spr_ui.runtime.memory import check_memory, collect_if_grown, make_room

MAX_SECONDS = 90
# A job that has run for so long is a long one, and the queue goes on beside it.
LONG_SECONDS = 1.0
_WAIT_SECONDS = 0.3  # between two checks that the visitor is still there
_TRIES_ALONE = 3  # since a job that has just ended takes a moment to let its memory go


@dataclass
class _Job:
    """Work that has its turn. It `is_short` of memory while it waits for another job's."""

    key: Hashable
    slot: DeltaGenerator
    message: str
    started: float = field(default_factory=time.monotonic)
    waited: float = 0
    is_short: bool = False


_turn = threading.Condition()
_queue: dict[object, Hashable] = {}  # the threads that wait, in order, each with its key
_running: dict[object, _Job] = {}
_drawing: set[object] = set()


@contextmanager
def taking_turns(message: str, key: Hashable = None, peak: int = 0) -> Iterator[Progress]:
    """Wait for a turn at heavy work, then show progress. No message means light work.

    Drawing the bar is also where Streamlit stops a run that the visitor has abandoned.

    Args:
        message: What the bar says.
        key: Jobs with the same one never run side by side, since the second can use the result.
        peak: The bytes that the work is expected to need, as for `reserve`.
    """
    ticket = threading.current_thread()
    if not message or ticket in _running:
        if message and peak:
            reserve(peak)
        yield ignore
        return
    slot, listener = st.empty(), LISTENER.get()
    try:
        with _turn:
            _queue[ticket] = key
        while ahead := _wait(ticket, lambda: _Job(key, slot, message)):
            slot.info(f"Waiting for the server: your work is number {ahead + 1} in the queue.")
        collect_if_grown()
        reserve(peak)
        check_memory()
        slot.progress(0.0, message)
        LISTENER.set(_pacer(_running[ticket]))
        yield LISTENER.get()
    except InputError:
        slot.empty()
        raise
    finally:
        LISTENER.set(listener)
        ACCOUNT.release(ticket)
        with _turn:
            _queue.pop(ticket, None)
            _running.pop(ticket, None)
            _turn.notify_all()
    slot.empty()


def reserve(peak: int) -> None:
    """Set memory aside for the next step of this thread's turn. Light work needs none.

    If it does not fit, wait for the other job. With none to wait for, raise `NoRoomError`.
    """
    ticket, tries, since = threading.current_thread(), 0, time.monotonic()
    if (job := _running.get(ticket)) is None:
        return
    while not ACCOUNT.reserve(ticket, peak):
        with _turn:
            job.is_short = any(not each.is_short for each in _running.values() if each is not job)
            if job.is_short or tries:
                _turn.wait(_WAIT_SECONDS)
        if job.is_short:
            job.slot.info("Waiting for the server: other work is using its memory.")
        elif (tries := tries + 1) > _TRIES_ALONE:
            raise ACCOUNT.too_heavy(peak)
        else:
            make_room()
    job.is_short, job.waited = False, job.waited + time.monotonic() - since


def _pacer(job: _Job) -> Progress:
    """Return a reporter that draws now and then, keeps the limits, and gives way to pages."""
    drawn = resumed = time.monotonic()
    furthest = 0.0

    def progress(done: float) -> None:
        nonlocal drawn, resumed, furthest
        now, furthest = time.monotonic(), max(done, furthest)
        if now > job.started + job.waited + MAX_SECONDS:
            raise TimeLimitError(
                f"This work was stopped at the limit of {MAX_SECONDS} seconds. Ask for less, "
                "or use the Python library, which has no such limit."
            )
        if now > drawn + 0.25:
            drawn = now
            check_memory()
            job.slot.progress(min(furthest, 1.0), job.message)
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
    (other,) = _running.values()
    is_repeat = key is not None and key == other.key
    return time.monotonic() > other.started + LONG_SECONDS and not is_repeat


def _wait(ticket: object, begin: Callable[[], _Job]) -> int:
    """Start a job and return 0, or after a moment return how many jobs are ahead of it."""

    def is_next() -> bool:
        return next((waiter for waiter, own in _queue.items() if _may_start(own)), None) is ticket

    with _turn:
        if not _turn.wait_for(is_next, timeout=_WAIT_SECONDS):
            return max(len(_running) + list(_queue).index(ticket), 1)
        del _queue[ticket]
        _running[ticket] = begin()
        return 0
