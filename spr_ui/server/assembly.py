"""What `app.py` adds to Streamlit's own server."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware
from starlette.routing import BaseRoute

from spr_ui.server.opening import open_browser


def routes() -> list[BaseRoute]:
    """Return the routes that are tried before Streamlit's. Each starts with `base_path()`."""
    return []


def middleware() -> list[Middleware]:
    """Return what every request passes through, outermost first."""
    return []


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    """Start what lives as long as the process. No request is answered until this yields."""
    async with AsyncExitStack():
        open_browser()
        yield
