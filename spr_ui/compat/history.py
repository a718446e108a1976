"""Tell the browser's back and forward buttons from a rerun that carries an outdated address."""

from typing import Any
from weakref import WeakValueDictionary

from spr_ui.compat.optional import optional

_REFINEMENT = "keep an edit when the next one is made before the address has changed"
# The sessions whose browser has moved through its history, until a run has been told.
_moved: WeakValueDictionary[str, Any] = WeakValueDictionary()


@optional(_REFINEMENT, None)
def remember_history_navigations() -> None:
    """Note each move as it arrives, since the next message can replace its run before it begins."""
    from streamlit.runtime.app_session import AppSession

    sessions: Any = AppSession
    request_rerun = sessions.request_rerun

    def note_and_request(session: Any, client_state: object, *args: Any, **kwargs: Any) -> Any:
        if getattr(client_state, "is_history_navigation", False):
            _moved[session.id] = session
        return request_rerun(session, client_state, *args, **kwargs)

    sessions.request_rerun = note_and_request


@optional(_REFINEMENT, True)
def is_history_navigation() -> bool:
    """Say whether the back or the forward button started this run, or one that it replaced."""
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    context = get_script_run_ctx()
    if context is None:
        return False
    has_moved = _moved.pop(context.session_id, None) is not None
    return context.is_history_navigation or has_moved
