"""Exit with 0 if the dashboard that the environment describes answers on this machine."""

import os
import sys
from http.client import HTTPConnection

if __name__ == "__main__":
    base = os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH", "").strip("/")
    server = HTTPConnection("127.0.0.1", int(os.environ.get("STREAMLIT_SERVER_PORT", "8501")), 5)
    server.request("GET", f"/{base}/_stcore/health".replace("//", "/"))
    sys.exit(server.getresponse().status != 200)
