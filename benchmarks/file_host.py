"""Serve a folder as a plain static host does, for the site's benchmark and its tests."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from typing import Any


@dataclass
class Host:
    """Its address, all that each request said, and the bytes of each file that it has sent."""

    url: str = ""
    requests: list[str] = field(default_factory=list)
    sent: list[tuple[str, int]] = field(default_factory=list)


@contextmanager
def file_host(folder: Path, headers: Mapping[str, str] | None = None) -> Iterator[Host]:
    """Serve on loopback, with no compression, and with no special headers unless some are given."""
    host = Host()

    class Handler(SimpleHTTPRequestHandler):
        def __init__(self, *arguments: Any) -> None:
            super().__init__(*arguments, directory=folder)

        def send_header(self, keyword: str, value: str) -> None:
            if keyword == "Content-Length":
                host.sent.append((self.path, int(value)))
            super().send_header(keyword, value)

        def end_headers(self) -> None:
            host.requests.append(f"{self.requestline}\n{self.headers}")
            for name, value in (headers or {}).items():
                self.send_header(name, value)
            super().end_headers()

        def log_message(self, *_: Any) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.05]).start()
        host.url = f"http://127.0.0.1:{server.server_port}"
        try:
            yield host
        finally:
            server.shutdown()
