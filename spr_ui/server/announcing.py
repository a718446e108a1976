"""Say at start-up where the server listens: to a browser, and to the health check."""

import os
from pathlib import Path

import streamlit as st
from streamlit import cli_util, config
from streamlit.web.server import server_util

from spr_ui.runtime.health import ADDRESS_FILE
from spr_ui.runtime.site import base_path


def write_address() -> None:
    """Leave the address for the health check, if the environment names a file for it."""
    if file := os.environ.get(ADDRESS_FILE):
        scheme = "https" if st.get_option("server.sslCertFile") else "http"
        host = st.get_option("server.address") or "0.0.0.0"
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        place = f"[{host}]" if ":" in host else host
        address = f"{scheme}://{place}:{st.get_option('server.port')}{base_path()}"
        Path(file).write_text(address, "utf-8")


def open_browser() -> None:
    """Show the dashboard, as `streamlit run` does for a plain script but not for an `st.App`."""
    if st.get_option("server.headless") or config._server_mode != "starlette-app":
        return
    host = "localhost"
    if config.is_manually_set("browser.serverAddress"):
        host = st.get_option("browser.serverAddress")
    elif config.is_manually_set("server.address"):
        host = server_util.get_display_address(st.get_option("server.address"))
    cli_util.open_browser(server_util.get_url(host))
