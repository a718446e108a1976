"""Keep a download for a time, where Streamlit keeps it for a number of runs.

Streamlit sweeps its files after each run by any visitor. It drops a file that was made on a click
at the second sweep, and a button's function at the first one after its own page began to redraw.
Under a class's load both come before the browser is done with them.
"""

import time
from typing import Any
from weakref import WeakKeyDictionary

from spr_ui.compat.optional import optional
from spr_ui.compat.sessions import is_connected
from spr_ui.limits import LIMITS

FILE_SECONDS, BUTTON_SECONDS = 60, 15
MAX_BYTES = LIMITS.scaled(128 * 2**20)  # of files that wait, beside the newest
_REFINEMENT = "keep a download waiting on a busy server"

_made: WeakKeyDictionary[object, float] = WeakKeyDictionary()
_replaced: dict[str, float] = {}


@optional(_REFINEMENT, None)
def keep_downloads() -> None:
    """Replace the two methods by which the running server decides what to drop.

    Streamlit calls both under its lock. If ours fail, its own rules apply.
    """
    from streamlit import runtime

    manager: Any = runtime.get_instance().media_file_mgr
    find_unused = manager._get_inactive_file_ids
    drop_buttons = manager._remove_orphaned_deferred_callables

    def find_expired() -> set[str]:
        unused: set[str] = find_unused()
        return unused - _waiting_files(manager, unused)

    manager._get_inactive_file_ids = find_expired
    manager._remove_orphaned_deferred_callables = lambda: _drop_expired(manager) or drop_buttons()


@optional(_REFINEMENT, None)
def sweep_downloads() -> None:
    """Drop the downloads whose time is up, without waiting for some visitor's next run."""
    from streamlit import runtime

    runtime.get_instance().media_file_mgr.remove_orphaned_files()


@optional(_REFINEMENT, set[str]())
def _waiting_files(manager: Any, unused: set[str]) -> set[str]:
    """Return the downloads that a browser may still fetch, newest first while there is room."""
    now = time.monotonic()
    made = {
        file: _made.setdefault(about, now)
        for file in unused
        if (about := manager._file_metadata[file]).kind.name == "DOWNLOADABLE"
    }
    waiting: set[str] = set()
    size = 0
    for file in sorted(made, key=made.__getitem__, reverse=True):
        if waiting and (stored := manager.read_file(file)):
            size += stored.content_size
        if now > made[file] + FILE_SECONDS or size > MAX_BYTES:
            break
        waiting.add(file)
    return waiting


@optional(_REFINEMENT, False)
def _drop_expired(manager: Any) -> bool:
    """Drop the functions of the buttons that have long left the screen. Say that this worked."""
    now = time.monotonic()
    shown = {f for files in manager._files_by_session_and_coord.values() for f in files.values()}
    orphans = {f: entry for f, entry in manager._deferred_callables.items() if f not in shown}
    # A function holds its run's results, so only the latest one of each button waits.
    latest = {
        (entry["session_id"], entry["element_id"]): file
        for file, entry in orphans.items()
        if is_connected(entry["session_id"])
    }
    since = {file: _replaced.get(file, now) for file in latest.values()}
    _replaced.clear()
    _replaced.update({file: at for file, at in since.items() if now <= at + BUTTON_SECONDS})
    for file in orphans.keys() - _replaced.keys():
        manager._drop_deferred_id(file)
    return True
