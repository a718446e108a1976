"""Say at start-up where the server listens: to a browser, and to the health check."""

import os
import sys
import threading
import webbrowser
from pathlib import Path

import streamlit as st

from spr_ui.runtime.health import ADDRESS_FILE
from spr_ui.runtime.urls import base_path


def _own_address(host: str) -> str:
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    place = f"[{host}]" if ":" in host else host
    return f"{scheme}://{place}:{st.get_option('server.port')}{base_path()}"


def write_address() -> None:
    """Leave the address for the health check, if the environment names a file for it."""
    if file := os.environ.get(ADDRESS_FILE):
        host = st.get_option("server.address") or "0.0.0.0"
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        Path(file).write_text(_own_address(host), "utf-8")


def open_browser() -> None:
    """Show the dashboard, as `streamlit run` does for a plain script but not for an `st.App`."""
    # Under another server, such as uvicorn, Streamlit's options do not say where the app is.
    if st.get_option("server.headless") or Path(sys.argv[0]).name != "app.py":
        return
    host = st.get_option("server.address")
    if host in (None, "", "0.0.0.0", "::"):
        host = st.get_option("browser.serverAddress")
    threading.Thread(target=webbrowser.open, args=[_own_address(host)], daemon=True).start()
