"""The live copy beside the served explorer, in one browser."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.browser import FIVE, TWO_HUNDRED, dragged, watching
from benchmarks.chromium import chromium
from benchmarks.serving import ROOT, serve
from benchmarks.timing import Result

_ROUNDS = 3


def _export(file: Path, query: str) -> float:
    """Return the seconds that the command takes, with Python's start."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "spr_ui.export.command", str(file), query]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    return time.perf_counter() - started


def live_copy() -> Iterator[Result]:
    """New visitors take turns at the file and at a running server, and each drags ε across."""
    with tempfile.TemporaryDirectory() as folder, serve() as server, chromium() as browser:
        file = Path(folder, "copy.html")
        # A large alphabet makes the server finish compiling, which would share the processor.
        with watching(browser, f"{server.url}/?{TWO_HUNDRED.replace('200', '1000')}"):
            pass
        seconds = min(_export(file, FIVE) for _ in range(_ROUNDS))
        yield Result("seconds to write a live copy, k = 5", seconds, "the command", at_most=3)
        yield Result("MB of a live copy, k = 5", file.stat().st_size / 1e6, "one file", at_most=2.5)
        for symbols, query in ((5, f"{FIVE}&eps=0.5"), (200, f"{TWO_HUNDRED}&eps=0.5")):
            _export(file, query)
            visits: dict[str, list[tuple[float, float]]] = {
                file.as_uri(): [],
                f"{server.url}/?{query}": [],
            }
            for url in list(visits) * _ROUNDS:
                with watching(browser, url) as page:
                    wait = page.evaluate("watch.first") / 1e3
                    visits[url].append((wait, dragged(page, "Privacy", 0.5, 9.5, 2)[0]))
            (wait, rate), (served_wait, served_rate) = (
                map(statistics.median, zip(*each, strict=True)) for each in visits.values()
            )
            yield Result(
                f"pictures a second, live copy / served, k = {symbols}",
                rate / served_rate,
                f"{rate:.0f} / {served_rate:.0f}, medians of {_ROUNDS}",
                at_least=1,
            )
            yield Result(
                f"time to the first picture, live copy / served, k = {symbols}",
                wait / served_wait,
                f"{wait:.1f} s / {served_wait:.1f} s, medians of {_ROUNDS}",
                at_most=1,
            )
