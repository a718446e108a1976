"""Start a dashboard on loopback, for the load benchmark and the browser tests."""

import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
LAUNCHER = (sys.executable, "-m", "spr_ui.runtime.launcher")


@dataclass(frozen=True)
class Server:
    """A running process, and the file that holds its output."""

    port: int
    process: subprocess.Popen[bytes]
    log: Path

    @property
    def url(self) -> str:
        """The address, with no path."""
        return f"http://127.0.0.1:{self.port}"


def free_port() -> int:
    """Ask the system for a port that nothing listens on."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def fetch(url: str) -> bytes:
    """Get a page, never through a proxy."""
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=5) as reply:
        return bytes(reply.read())


@contextmanager
def running(command: Sequence[object], port: int, health: str, **options: Any) -> Iterator[Server]:
    """Run a command until the block ends, once its health path answers."""
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "log"), "wb") as log:
        process = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, **options)
        server = Server(port, process, Path(log.name))
        try:
            deadline = time.monotonic() + 90
            while True:
                try:
                    fetch(server.url + health)
                    break
                except OSError:
                    if process.poll() is not None or time.monotonic() > deadline:
                        raise RuntimeError(server.log.read_text()) from None
                    time.sleep(0.1)
            yield server
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


@contextmanager
def serve(
    *flags: str, command: Sequence[object] = LAUNCHER, base: str = "", **options: Any
) -> Iterator[Server]:
    """Serve the dashboard on a free port, under the path `base`."""
    port = free_port()
    settings = (f"--server.port={port}", "--server.headless=true", f"--server.baseUrlPath={base}")
    health = f"{base}/_stcore/health"
    with running(
        [*command, *settings, *flags], port, health, **({"cwd": ROOT} | options)
    ) as server:
        yield server
