"""The container's health check: exit with 0 if the dashboard on this machine answers.

A server that starts with SPR_ADDRESS_FILE set writes its address there, so the check finds it
whether its port and path came from flags, variables or a file. Without that, variables decide.
"""

import os
import ssl
import sys
from pathlib import Path
from urllib.request import HTTPSHandler, ProxyHandler, build_opener

ADDRESS_FILE = "SPR_ADDRESS_FILE"


def _address() -> str:
    if file := os.environ.get(ADDRESS_FILE):
        return Path(file).read_text("utf-8")
    base = os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH", "").strip("/")
    return f"http://127.0.0.1:{os.environ.get('STREAMLIT_SERVER_PORT', '8501')}/{base}".rstrip("/")


def main() -> None:
    """Ask the server, and exit with the reason if it is not well."""
    # A certificate names the public host, and this request never leaves the machine.
    tls = ssl.create_default_context()
    tls.check_hostname, tls.verify_mode = False, ssl.CERT_NONE
    direct = build_opener(ProxyHandler({}), HTTPSHandler(context=tls))
    try:
        direct.open(f"{_address()}/_stcore/health", timeout=5).close()
    except OSError as error:
        sys.exit(f"The dashboard does not answer: {error}")


if __name__ == "__main__":
    main()
