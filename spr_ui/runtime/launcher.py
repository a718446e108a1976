"""The `spr-dashboard` command."""

import os
import sys
from collections.abc import Mapping, Sequence

from streamlit.web import cli

from spr_core.support.limits import LIMITS
from spr_ui.runtime.navigation import SITE


def arguments(flags: Sequence[str], environment: Mapping[str, str]) -> list[str]:
    """Return Streamlit's command line. Of two equal flags the later wins, so the caller's do."""
    defaults = {
        "STREAMLIT_SERVER_ADDRESS": "--server.address=localhost",
        "STREAMLIT_SERVER_MAX_UPLOAD_SIZE": f"--server.maxUploadSize={LIMITS.upload_mb}",
    }
    own = [flag for setting, flag in defaults.items() if setting not in environment]
    return ["run", str(SITE / "app.py"), *own, *flags]


def main() -> None:
    """Serve the dashboard, passing every flag on to `streamlit run`."""
    cli.main(arguments(sys.argv[1:], os.environ), prog_name="streamlit")


if __name__ == "__main__":
    main()
