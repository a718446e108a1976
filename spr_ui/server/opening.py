"""Open a browser at start-up, which `streamlit run` leaves out for an `st.App`."""

import streamlit as st
from streamlit import cli_util, config
from streamlit.web.server import server_util


def open_browser() -> None:
    """Show the dashboard, unless the server is headless or was not started by `streamlit run`."""
    if st.get_option("server.headless") or config._server_mode != "starlette-app":
        return
    host = "localhost"
    if config.is_manually_set("browser.serverAddress"):
        host = st.get_option("browser.serverAddress")
    elif config.is_manually_set("server.address"):
        host = server_util.get_display_address(st.get_option("server.address"))
    cli_util.open_browser(server_util.get_url(host))
