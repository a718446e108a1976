"""Join a session to python.js, which passes requests and answers as text."""

import json
import traceback
from collections.abc import Callable

from spr_ui.export.worker.session import Session
from spr_ui.pictures.caching import LocalCache
from spr_ui.pictures.patches import to_json

_FAILED = "Something went wrong, and the details are in the browser's console."


def connect(root: str) -> Callable[[str], str]:
    """Return the function that answers a request to the site at this address."""
    session = Session(LocalCache(), root)

    def answer(request: str) -> str:
        try:
            return to_json(session.answer(json.loads(request)))
        except Exception:  # noqa: BLE001 (the visitor gets a plain message, and keeps their data)
            traceback.print_exc()
            return to_json({"error": _FAILED})

    return answer
