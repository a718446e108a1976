"""Where this process serves the dashboard."""

import streamlit as st


def base_path() -> str:
    """Return the path that every address starts with: "" or, say, "/spr"."""
    base = st.get_option("server.baseUrlPath").strip("/")
    return f"/{base}" if base else ""
