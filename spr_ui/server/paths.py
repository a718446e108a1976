"""Read a request's path."""

from starlette.types import Scope

from spr_ui.runtime.site import base_path


def app_path(scope: Scope) -> str:
    """Return what follows the app's root in a request's path, or "" for a path outside it."""
    path: str = scope["path"].removeprefix(scope.get("root_path", ""))
    root = f"{base_path()}/"
    return path.removeprefix(root) if path.startswith(root) else ""
