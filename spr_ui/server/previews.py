"""The route by which a browser asks for the pictures of `widgets/preview.py`.

The request holds the key to one visitor's pictures. So it is the body of a POST, which no access
log holds, and which passes the platforms that drop unknown headers.
"""

import asyncio
import json
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import BaseRoute, Route

from spr_ui.pictures.patches import to_json
from spr_ui.runtime.turns import drawing_page, give_way
from spr_ui.widgets.preview import PATH, Offer, offers_of

MAX_BYTES, _BODY_SECONDS = 2_000, 10
MAX_AT_ONCE = 2  # for one visit: the request of a drag, and that of its release
_WORKERS = 2
# After the picture that is wanted now, those ahead get this long.
_SPARE_SECONDS, _MAX_PICTURES = 0.03, 32
# Pages go first, or a few who drag would keep a whole class waiting.
_PATIENCE_SECONDS = 0.1
_NO_STORE = {"Cache-Control": "no-store"}


async def _read(request: Request) -> tuple[str, str, list[object]] | None:
    body = b""
    try:
        async with asyncio.timeout(_BODY_SECONDS):
            async for chunk in request.stream():
                if len(body := body + chunk) > MAX_BYTES:
                    return None
        sent = json.loads(body)
    except (ValueError, RecursionError, TimeoutError, ClientDisconnect):
        return None
    match sent:
        case {"key": str(key), "control": str(control), "values": list(values)}:
            return key, control, values
    return None


def _draw(offer: Offer | None, values: list[object], must_hurry: Callable[[], bool]) -> str:
    """Return the first value's picture, and those of the next while there is time to spare."""
    if offer is None:  # the page is being drawn again
        return "{}"
    give_way(_PATIENCE_SECONDS)
    found, end = [], None
    with drawing_page():
        for picture in offer.pictures(values[:_MAX_PICTURES]):
            found.append(picture)
            end = end or time.monotonic() + _SPARE_SECONDS
            if must_hurry() or time.monotonic() > end:
                break
    return to_json({"basis": offer.basis, "pictures": found})


def preview_route(base: str = "") -> BaseRoute:
    """Return the route. It has threads of its own, so that a drag never holds up a vote."""
    workers = ThreadPoolExecutor(_WORKERS, "preview")
    waiting: Counter[str] = Counter()

    async def answer(request: Request) -> Response:
        nonlocal waiting
        asked = await _read(request)
        if asked is None:
            return PlainTextResponse("The request is malformed.", 400, _NO_STORE)
        key, control, values = asked
        if (offers := offers_of(key)) is None:
            return PlainTextResponse("This server has no such visit.", 404, _NO_STORE)
        if waiting[key] >= MAX_AT_ONCE:
            return PlainTextResponse("Wait for the last answer.", 429, _NO_STORE)

        def must_hurry() -> bool:
            """Say whether this hand has let go, or others queue for the picture that they need."""
            counts = waiting.copy()
            return counts[key] > 1 or counts.total() > 2 * _WORKERS

        waiting += Counter([key])
        try:
            work = workers.submit(_draw, offers.get(control), values, must_hurry)
            text = await asyncio.wrap_future(work)
        finally:
            waiting -= Counter([key])
        return Response(text.encode(errors="replace"), 200, _NO_STORE, "application/json")

    return Route(f"{base}/{PATH}", answer, methods=["POST"])
