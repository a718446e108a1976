"""The account of the memory that all visitors hold in this process.

A file is charged by its length from its first byte until a page has read it. From then on it is
part of its visit's charge, with its table and its hypotheses.
"""

import threading
import time
from dataclasses import dataclass
from weakref import WeakSet

from cachetools import TTLCache

from spr_ui.compat.uploads import remove_upload
from spr_ui.limits import LIMITS

# The room that a file needs for each of its bytes: the web server's copy, its own, and its table.
EXPANSION = 4
UNCLAIMED_SECONDS = 60
_MB = 2**20


@dataclass(eq=False)
class Charge:
    """One visit's bytes. They count for as long as something refers to this.

    Attributes:
        session: Streamlit's name for the visit.
        size: All that it holds.
        has_files: Whether that includes an upload, so that it counts against their limit too.
        is_embedded: Whether its page is in a frame, where a browser may withhold cookies.
    """

    session: str = ""
    size: int = 0
    has_files: bool = False
    is_embedded: bool = False


@dataclass
class _Arrival:
    session: str
    size: int
    completed: float | None = None


_lock = threading.RLock()
_charges: WeakSet[Charge] = WeakSet()
_arrivals: dict[str, _Arrival] = {}  # by the file's identity, which is random
_refused: TTLCache[str, str] = TTLCache(10_000, 600)


def bytes_held(files_only: bool = False) -> int:
    """Return the total of all charges, or of those with uploads."""
    with _lock:
        visits = sum(held.size for held in _charges if held.has_files or not files_only)
        return visits + sum(new.size for new in _arrivals.values())


def is_crowded() -> bool:
    """Say whether visitors hold too much to keep the visits of those who have left."""
    return bytes_held() > LIMITS.scaled(500) * _MB


def large_sessions() -> set[str]:
    """Return the sessions that hold more than a small scenario."""
    with _lock:
        return {held.session for held in _charges if held.size > _MB}


def is_embedded(session: str) -> bool:
    """Say whether a session's page is in a frame."""
    with _lock:
        return any(held.is_embedded and held.session == session for held in _charges)


def _refusal(size: int, has_files: bool) -> str:
    """Say why `size` more bytes do not fit, or return "" if they do."""
    for files_only in (True, False) if has_files else (False,):
        megabytes = LIMITS.all_uploads_mb if files_only else LIMITS.sessions_mb
        limit = megabytes * _MB
        # The last tenth is for small visits, so that a few large ones cannot shut a class out.
        room = limit if size <= max(limit // 100, _MB // 2) else limit * 9 // 10
        if bytes_held(files_only) + size <= room:
            continue
        subject = "file" if has_files else "scenario"
        sharers = "all visitors' files" if files_only else "all visitors"
        facts = f"it needs {size / _MB:,.1f} MB of memory, and {sharers} share {megabytes:,} MB"
        smaller = "keep only the columns that you need" if has_files else "use fewer answers"
        if size > room:
            return f"This {subject} is too large for this server: {facts}. Please {smaller}."
        return (
            f"The server has no room for this {subject} now: {facts}, most of which is in use. "
            f"Try again in a few minutes, or {smaller}."
        )
    return ""


def is_expected(file: str) -> bool:
    """Say whether a file is arriving already, or waits for a page."""
    return file in _arrivals


def reserve(session: str, file: str, length: int) -> bool:
    """Set room aside for a file that is about to arrive, or note why there is none."""
    with _lock:
        if reason := _refusal(EXPANSION * length, has_files=True):
            _refused[file] = reason
        _arrivals[file] = _Arrival(session, 0 if reason else EXPANSION * length)
    return not reason


def complete(file: str) -> None:
    """Note that a file has arrived, and waits for a page."""
    with _lock:
        if arrival := _arrivals.get(file):
            arrival.completed = time.monotonic()


def refusal_of(file: str) -> str:
    """Return why a file was refused as it arrived, or "" if it was not."""
    with _lock:
        return _refused.get(file, "")


def claim(file: str) -> None:
    """Note that a page has taken a copy of a file, whose reading may wait long for its turn."""
    with _lock:
        if arrival := _arrivals.get(file):
            arrival.completed = None
            remove_upload(arrival.session, file)


def settle(charge: Charge, size: int, files: list[str]) -> str:
    """Charge a visit `size` in place of its files' reservations. Say why it does not fit, if so."""
    with _lock:
        for file in files:
            discard(file)
        charge.size = 0
        reason = _refusal(size, charge.has_files)
        charge.size = size
        _charges.add(charge)
    return reason


def discard(file: str) -> None:
    """Give up a file's reservation, and Streamlit's copy of it."""
    with _lock:
        if arrival := _arrivals.pop(file, None):
            remove_upload(arrival.session, file)


def withdraw(file: str) -> None:
    """Discard a file that its visitor took back before any page read it."""
    with _lock:
        if (arrival := _arrivals.get(file)) and arrival.completed is not None:
            discard(file)


def discard_unclaimed() -> None:
    """Discard the files that no page came for, as when a visitor left the page meanwhile."""
    with _lock:
        latest = time.monotonic() - UNCLAIMED_SECONDS
        for file, arrival in list(_arrivals.items()):
            if arrival.completed is not None and arrival.completed < latest:
                discard(file)
