"""The `spr-dashboard` command. It may not import `spr_ui.limits`: `app.py` first adds settings."""

import os
import runpy
import sys
from collections.abc import Mapping, Sequence

from spr_ui.runtime.navigation import SITE


def arguments(flags: Sequence[str], environment: Mapping[str, str]) -> list[str]:
    """Return Streamlit's command line. Of two equal flags the later wins, so the caller's do."""
    own = [] if "STREAMLIT_SERVER_ADDRESS" in environment else ["--server.address=localhost"]
    return ["run", str(SITE / "app.py"), *own, *flags]


def main() -> None:
    """Serve the dashboard, passing every flag on to `streamlit run`."""
    sys.argv[1:] = arguments(sys.argv[1:], os.environ)
    runpy.run_module("streamlit", run_name="__main__")


if __name__ == "__main__":
    main()
