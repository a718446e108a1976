"""End a session when its visitor has been gone for as long as Streamlit lets one come back.

Streamlit itself only hides such a session, and frees it at some later visitor's departure.
"""

import time

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

# A hidden session can no longer be closed, so close it a little before.
_EARLY_SECONDS = 3
_last_seen: dict[str, float] = {}


def current_session() -> str:
    """Return the identity of the session that is being drawn, and watch for its end."""
    context = get_script_run_ctx()
    session = context.session_id if context else ""
    _last_seen[session] = time.monotonic()
    return session


def close_abandoned() -> int:
    """Close the sessions whose time is up, and count them. Call it in the server's event loop."""
    server, now, closed = runtime.get_instance(), time.monotonic(), 0
    patience = st.get_option("server.disconnectedSessionTTL") - _EARLY_SECONDS
    for session, seen in _last_seen.copy().items():
        if server.is_active_session(session):
            _last_seen[session] = now
        elif now > seen + patience:
            del _last_seen[session]
            server.close_session(session)
            # Streamlit keeps 128 such sessions, and drops older ones without their files.
            server.uploaded_file_mgr.remove_session_files(session)
            server.media_file_mgr.clear_session_refs(session)
            closed += 1
    return closed
