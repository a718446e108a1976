"""Tell the browser's back and forward buttons from a rerun that carries an outdated address."""

from spr_ui.compat.optional import optional


@optional("keep an edit when the next one is made before the address has changed", True)
def is_history_navigation() -> bool:
    """Say whether the back or the forward button started this run."""
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    context = get_script_run_ctx()
    return context is not None and context.is_history_navigation
