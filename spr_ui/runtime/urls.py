"""Work out the dashboard's path on this server, and its address in the visitor's browser."""

import os

import streamlit as st
from starlette.types import Scope

from spr_ui.polls.addresses import check_public_url
from spr_ui.runtime.visit import current_visit
from spr_ui.state.menu import PAGES


def base_path() -> str:
    """Return the path that every address starts with: "" or, say, "/spr"."""
    base = st.get_option("server.baseUrlPath").strip("/")
    return f"/{base}" if base else ""


def app_path(scope: Scope) -> str:
    """Return what follows the app's root in a request's path, or "" for a path outside it."""
    path: str = scope["path"].removeprefix(scope.get("root_path", ""))
    root = f"{base_path()}/"
    return path.removeprefix(root) if path.startswith(root) else ""


def browser_root() -> str:
    """Return the address under which the visitor's browser gets the pages and the routes."""
    if framed := current_visit().frame_url:
        return framed
    url = st.context.url or f"http://localhost:{st.get_option('server.port')}{base_path()}"
    root, _, last = url.rstrip("/").rpartition("/")
    return root if last in PAGES and not root.endswith("/") else url.rstrip("/")


def public_url() -> str:
    """Return the host's own word on where the dashboard is, or "" if there is none."""
    setting = os.environ.get("SPR_PUBLIC_URL", "").strip()
    return setting and check_public_url(setting)


def app_address() -> str:
    """Return the address that links for others start with, such as "https://example.org/spr".

    Call it while a page is drawn, and not from the function that makes a download.
    """
    # Community Cloud shows the app in a frame, under a path that is not for visitors.
    return (public_url() or browser_root()).removesuffix("/~/+")
