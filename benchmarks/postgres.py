"""Start a throw-away PostgreSQL on loopback, for the poll's tests and its benchmark."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.serving import free_port

# Debian keeps the server's programs off the PATH.
INITDB = ("initdb", *map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))))


@contextmanager
def postgres(initdb: str) -> Iterator[str]:
    """Run an empty cluster until the block ends, and give its URL, without a database's name."""
    programs, port = Path(initdb).resolve().parent, free_port()
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        options: dict[str, Any] = {"cwd": folder, "stdout": log, "stderr": log}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        create = [initdb, "-D", folder, "-U", "spr", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run([*create, "--locale=C"], check=True, **options)
        where = ["-h", "127.0.0.1", "-p", str(port)]
        server = subprocess.Popen([programs / "postgres", "-D", ".", "-k", "", *where], **options)
        try:
            deadline = time.monotonic() + 90
            while subprocess.call([programs / "pg_isready", "-q", "-U", "spr", *where]):
                if server.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(log.read().decode())
                time.sleep(0.1)
            yield f"postgresql://spr@127.0.0.1:{port}"
        finally:
            server.send_signal(signal.SIGINT)  # the shutdown that waits for no client
            server.wait()
