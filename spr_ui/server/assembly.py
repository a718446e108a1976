"""The routes, middleware and start-up tasks that `app.py` adds to Streamlit's server."""

import gc
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, suppress

import psutil
import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import BaseRoute

from spr_core.design.warm_up import compile_in_background
from spr_ui.compat.history import remember_history_navigations
from spr_ui.compat.locking import share_state_locks
from spr_ui.compat.media import keep_downloads
from spr_ui.polls.routes import poll_routes
from spr_ui.polls.service import serving_polls
from spr_ui.runtime.urls import base_path
from spr_ui.server.announcing import open_browser, write_address
from spr_ui.server.previews import preview_route
from spr_ui.server.static import StaticFiles, compress_ahead
from spr_ui.server.sweeping import sweeping
from spr_ui.uploads.gate import UploadGate

# Sending a page takes Python's lock anew for each message. At the default of 5 ms, the pictures of
# others' drags hold a finished page back for a second or more. Windows waits in whole
# milliseconds, so there a shorter interval would be a busy wait.
_SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0002


def routes() -> list[BaseRoute]:
    """Return the routes that are tried before Streamlit's. Each starts with `base_path()`."""
    return [preview_route(base_path()), *poll_routes(base_path())]


def middleware() -> list[Middleware]:
    """Return what every request passes through, outermost first."""
    return [Middleware(StaticFiles), Middleware(UploadGate)]


def _send_without_delay() -> None:
    """Turn off Nagle's algorithm, which on Linux holds each response's body back for 40 ms.

    asyncio does not do so for the socket that Streamlit makes. Connections inherit the option.
    """
    with suppress(psutil.Error, OSError, ValueError):  # not every system shows its sockets
        for connection in psutil.Process().net_connections("tcp"):
            if connection.status == psutil.CONN_LISTEN:
                with socket.fromfd(connection.fd, connection.family, connection.type) as listener:
                    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    """Start what lives as long as the process. No request is answered until this yields."""
    gc.freeze()  # what is imported stays, and walking it was most of each full collection's pause
    sys.setswitchinterval(_SWITCH_SECONDS)
    _send_without_delay()
    async with AsyncExitStack() as stack:
        share_state_locks()
        remember_history_navigations()
        keep_downloads()
        compress_ahead()
        compile_in_background()
        await stack.enter_async_context(sweeping())
        await stack.enter_async_context(serving_polls())
        write_address()
        open_browser()
        yield
