"""Scripts and styles, compressed once for each process. Streamlit sends its own as they are."""

import asyncio
import gzip
import re
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from pathlib import Path

from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from spr_ui.compat.frontend import frontend_files
from spr_ui.runtime.urls import app_path
from spr_ui.widgets.live import ASSETS, ASSETS_PATH, PLOTLY_PATH, plotly_script

_TYPES = {".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm"}
# Each file's name holds a hash or a version, so a browser need never ask for it again.
_HEADERS = {"Cache-Control": "public, immutable, max-age=31536000", "Vary": "Accept-Encoding"}

# Two threads, so that the small files that draw the page do not wait for Plotly's large one.
_workers = ThreadPoolExecutor(2, "compress")


@cache
def _files() -> dict[str, Callable[[], bytes]]:
    """List what is served by its address, so that no request's path reaches the disk."""
    files = {f"{ASSETS_PATH}/{file.name}": file for file in ASSETS.iterdir()} | frontend_files()
    readers = {path: file.read_bytes for path, file in files.items() if file.suffix in _TYPES}
    return {PLOTLY_PATH: lambda: plotly_script().encode(), **readers}


@cache
def _compressed(path: str) -> Future[bytes]:
    return _workers.submit(lambda: gzip.compress(_files()[path](), 6, mtime=0))


def compress_ahead() -> None:
    """Begin on Plotly, by far the largest file, before the first visitor asks for it."""
    _compressed(PLOTLY_PATH)


def _accepts_gzip(scope: Scope) -> bool:
    offers = Headers(scope=scope).get("accept-encoding", "").lower().replace(" ", "").split(",")
    return any(re.fullmatch(r"gzip(;q=(?![0.]+$).+)?", offer) for offer in offers)


class StaticFiles:
    """Middleware that answers for Streamlit's scripts and styles, for ours and for Plotly's."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = app_path(scope) if scope.get("method") in ("GET", "HEAD") else ""
        read, kind = _files().get(path), _TYPES.get(Path(path).suffix)
        answer = self.app
        if read and _accepts_gzip(scope):
            # Shielded, or one abandoned request would cancel the work for all later ones.
            content = await asyncio.shield(asyncio.wrap_future(_compressed(path)))
            headers = _HEADERS | {"Content-Encoding": "gzip"}
            answer = Response(content, headers=headers, media_type=kind)
        elif read:
            answer = Response(await asyncio.to_thread(read), headers=_HEADERS, media_type=kind)
        await answer(scope, receive, send)
