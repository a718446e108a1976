"""Today's drag and reader beside the last release's, taking turns in one run."""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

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


def _drags(tree: Path) -> Iterator[Result]:
    with serve() as now, serve(cwd=tree) as before, chromium() as browser:
        # A large alphabet makes a server finish compiling, which would share the processor.
        for server in (now, before):
            with watching(browser, f"{server.url}/?{TWO_HUNDRED.replace('200', '1000')}"):
                pass
        for symbols, query in ((5, FIVE), (200, TWO_HUNDRED)):
            rates: dict[str, list[float]] = {now.url: [], before.url: []}
            for url in list(rates) * _ROUNDS:
                with watching(browser, f"{url}/?{query}&eps=0.5") as page:
                    rates[url].append(dragged(page, "Privacy", 0.5, 9.5, 2)[0])
            new, old = map(statistics.median, rates.values())
            work = f"pictures a second in a drag, today / last release, k = {symbols}"
            detail = f"{new:.1f} / {old:.1f}, medians of {_ROUNDS}"
            yield Result(work, new / old, detail, at_least=0.8)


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
