"""Today's drag and reader beside the last release's, taking turns in one run."""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks import choosing
from benchmarks.browser import FIVE, TWO_HUNDRED, dragged, watching
from benchmarks.chromium import chromium
from benchmarks.reading import million_rows
from benchmarks.serving import ROOT, serve
from benchmarks.timing import Result

RELEASE = "e4130a1"
_ROUNDS = 5
_TIME_READING = """
import sys, timeit
from spr_core import read_hypotheses
print(min(timeit.repeat(lambda: read_hypotheses(sys.argv[1], "answer", "group"), number=1)))
"""


@contextmanager
def released_tree() -> Iterator[Path]:
    """Unpack the release from this clone's history."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


def _pictures(query: str, browser: Browser, url: str) -> float:
    with watching(browser, f"{url}/?{query}&eps=0.5") as page:
        return dragged(page, "Privacy", 0.5, 9.5, 2)[0]


def _sentences(browser: Browser, url: str) -> float:
    with choosing.watching(browser, f"{url}/tradeoff?example=drinking&eps=0.5") as page:
        return choosing.sentences_a_second(page, 0.5, 9.5)


_DRAGS: dict[str, Callable[[Browser, str], float]] = {
    "pictures a second, k = 5": partial(_pictures, FIVE),
    "pictures a second, k = 200": partial(_pictures, TWO_HUNDRED),
    "sentences a second on /tradeoff": _sentences,
}


def _drags(tree: Path) -> Iterator[Result]:
    with serve() as now, serve(cwd=tree) as before, chromium() as browser:
        # A large alphabet makes a server finish compiling, which would share the processor.
        for server in (now, before):
            with watching(browser, f"{server.url}/?{TWO_HUNDRED.replace('200', '1000')}"):
                pass
        for work, rate in _DRAGS.items():
            rates = [rate(browser, server.url) for server in (now, before) * _ROUNDS]
            new, old = statistics.median(rates[::2]), statistics.median(rates[1::2])
            detail = f"{new:.1f} / {old:.1f}, medians of {_ROUNDS}"
            yield Result(f"{work}, today / last release", new / old, detail, at_least=0.8)


def _readings(tree: Path) -> Iterator[Result]:
    for title in ("2 columns", "5 columns", "2 columns, quoted, CRLF"):
        (file := tree / "rows.csv").write_text(million_rows()[title], "utf-8", newline="")
        command = [sys.executable, "-c", _TIME_READING, str(file)]
        times = [float(subprocess.check_output(command, cwd=at)) for at in (ROOT, tree) * 3]
        new, old = min(times[::2]), min(times[1::2])
        work = f"time to read a million rows, today / last release, {title}"
        yield Result(work, new / old, f"{new * 1e3:.0f} ms / {old * 1e3:.0f} ms", at_most=1.25)


def last_release() -> Iterator[Result]:
    """Both run on this machine's packages."""
    with released_tree() as tree:
        yield from _readings(tree)
        yield from _drags(tree)
