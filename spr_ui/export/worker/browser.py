"""Join a session to python.js: requests as text, progress, and giving way to a later request."""

import json
import time
import traceback
from collections.abc import Awaitable, Callable, Hashable
from importlib import import_module
from typing import TypeVar

from spr_core.support.progress import Progress
from spr_ui.export.worker.session import Session
from spr_ui.pictures.caching import LocalCache
from spr_ui.pictures.patches import to_json

_Result = TypeVar("_Result")

# Work is silent for the first of these, and then reports at intervals of the second.
_QUIET_SECONDS, _REPORT_SECONDS = 0.4, 0.05
_FAILED = "Something went wrong, and the details are in the browser's console."


class _Overtaken(BaseException):
    """The visitor has moved on, so the work in hand is not wanted."""


class _ReportingCache(LocalCache):
    """Reports the progress of what it computes, and lets `must_stop` end that."""

    def __init__(self, tell: Callable[[str, float], None]) -> None:
        super().__init__()
        self._tell = tell
        self.begin(lambda: False)

    def begin(self, must_stop: Callable[[], bool]) -> None:
        """Start on a request."""
        self._must_stop = must_stop
        self._began = self._reported = time.monotonic()

    def once(self, key: Hashable, compute: Callable[[Progress], _Result], heavy: str) -> _Result:
        def report(share: float) -> None:
            if (now := time.monotonic()) < self._reported + _REPORT_SECONDS:
                return
            self._reported = now
            if self._must_stop():
                raise _Overtaken
            if now > self._began + _QUIET_SECONDS:
                self._tell(heavy or "Solving at each ε…", share)

        return super().once(key, lambda _: compute(report), heavy)


def connect(
    root: str, tell: Callable[[str, float], None], is_overtaken: Callable[[int], Awaitable[bool]]
) -> Callable[[int, str], str]:
    """Return the function that answers a numbered request.

    Args:
        root: The site's address.
        tell: Shows a message with the share of the work that is done.
        is_overtaken: Says whether a request has arrived after the one of this number.
    """
    ffi, cache = import_module("pyodide.ffi"), _ReportingCache(tell)
    session = Session(cache, root)

    def answer(number: int, text: str) -> str:
        request = json.loads(text)
        may_stop = request["kind"] == "complete" and ffi.can_run_sync()
        cache.begin(lambda: may_stop and ffi.run_sync(is_overtaken(number)))
        try:
            return to_json(session.answer(request))
        except _Overtaken:
            return "null"
        except Exception:  # noqa: BLE001 (the visitor gets a plain message, and keeps their data)
            traceback.print_exc()
            return to_json({"error": _FAILED})

    return answer
