"""Files on their way in. Each has a charge from its first byte until a page has taken it."""

import threading
import time
from dataclasses import dataclass

from spr_ui.compat.uploads import remove_upload
from spr_ui.runtime.account import ACCOUNT, Charge, NoRoomError

# The room that a file needs for each of its bytes: the web server's copy, its own, and its table.
EXPANSION = 4
UNCLAIMED_SECONDS = 60


@dataclass
class _Arrival:
    charge: Charge
    refusal: str = ""
    completed: float | None = None


_lock = threading.RLock()
_arrivals: dict[str, _Arrival] = {}  # by the file's identity, which is random


def is_expected(file: str) -> bool:
    """Say whether a file is arriving already, or waits for a page."""
    return file in _arrivals


def expect(session: str, file: str, length: int) -> bool:
    """Set room aside for a file that is about to arrive, or note why there is none."""
    arrival = _Arrival(Charge(session))
    try:
        ACCOUNT.grant(arrival.charge, EXPANSION * length, has_files=True)
    except NoRoomError as error:
        arrival.refusal = str(error)
    with _lock:
        _arrivals[file] = arrival
    return not arrival.refusal


def complete(file: str) -> None:
    """Note that a file has arrived, and waits for a page."""
    with _lock:
        if arrival := _arrivals.get(file):
            arrival.completed = time.monotonic()


def discard(file: str) -> str:
    """Give up a file's room and Streamlit's copy of it. Return why it was refused, if it was."""
    with _lock:
        if (arrival := _arrivals.pop(file, None)) is None:
            return ""
        ACCOUNT.record(arrival.charge, 0, has_files=False)
        remove_upload(arrival.charge.session, file)
        return arrival.refusal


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
