"""The site that computes, beside the last release's site and the served app, in one browser."""

import gzip
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

from playwright.sync_api import Browser, Page

from benchmarks.browser import FIVE, TWO_HUNDRED, WATCH, dragged, watching
from benchmarks.chromium import chromium
from benchmarks.file_host import Host, file_host
from benchmarks.last_release import released_tree
from benchmarks.serving import serve
from benchmarks.timing import Result
from spr_ui.export.site.choices import CHOICES
from spr_ui.export.site.writing import write_site

_ROUNDS = 3
_OWN = "p0=4,9,22,47,18&p1=25,49,13,10,3"
# Notes whether the progress bar was on screen before the first picture.
_SEES_PROGRESS = """setInterval(() => {
    window.sawProgress ||= !watch.first && document.querySelector("progress")?.checkVisibility();
}, 50)"""
_BYTES_BEFORE = """() => ["navigation", "resource"]
    .flatMap(kind => performance.getEntriesByType(kind))
    .filter(file => file.responseEnd <= watch.first && file.name.startsWith("http"))
    .reduce((sum, file) => sum + file.encodedBodySize, 0)"""


def _first(page: Page) -> float:
    page.wait_for_function("watch.first")
    return float(page.evaluate("watch.first") / 1e3)


def _ratio(work: str, pairs: list[tuple[float, float]], unit: str, **bound: float) -> Result:
    top, bottom = map(statistics.median, zip(*pairs, strict=True))
    detail = f"{top:.3g}{unit} / {bottom:.3g}{unit}, medians of {len(pairs)}"
    return Result(work, top / bottom, detail, **bound)


def _solver_bytes(host: Host) -> int:
    return sum(size for path, size in host.sent if "/solver/" in path)


def _example(browser: Browser, host: Host) -> Iterator[Result]:
    def arrive(path: str) -> tuple[float, float]:
        with watching(browser, f"{host.url}/{path}/") as page:
            return _first(page), page.evaluate(_BYTES_BEFORE) / 1e6

    visits = [(arrive("site"), arrive("released")) for _ in range(2 * _ROUNDS + 1)]
    waits, sizes = ([(new[at], old[at]) for new, old in visits] for at in (0, 1))
    yield _ratio("an example's first picture, site / last release's", waits, " s", at_most=1.15)
    yield _ratio("bytes before that picture, site / last release's", sizes, " MB", at_most=1)


def _own_numbers(browser: Browser, host: Host, folder: Path) -> Iterator[Result]:
    waits, unseen, again, restarts = [], 0, 0, 0
    for _ in range(_ROUNDS):
        with serve() as server, watching(browser, f"{server.url}/?{_OWN}") as page:
            served = _first(page)
        with browser.new_context(bypass_csp=True) as context:
            context.set_default_timeout(120_000)
            context.add_init_script(f"{WATCH.read_text('utf-8')};{_SEES_PROGRESS}")
            page = context.new_page()
            host.sent.clear()
            page.goto(f"{host.url}/site/#{_OWN}")
            waits.append((_first(page), served))
            unseen += not page.evaluate("window.sawProgress")
            sent, workers = _solver_bytes(host), page.workers
            page.get_by_role("link", name="Take the lesson").click()
            page.wait_for_selector(".st-key-lesson")
            restarts += page.workers != workers
            page.goto(f"{host.url}/site/#{_OWN}&eps=3")
            page.reload()
            _first(page)
            again += _solver_bytes(host) - sent
    files = (folder / "site" / "packs" / "solver").iterdir()
    packed = sum(len(gzip.compress(file.read_bytes(), 1)) for file in files)
    detail = f"from a host that compresses nothing; {packed / 1e6:.1f} with gzip"
    yield Result("MB of the solver's download", sent / 1e6, detail, at_most=12)
    yield Result("MB of the solver on a second visit", again / 1e6, "as the host counts", at_most=0)
    yield _ratio("first picture of own numbers, site / fresh server", waits, " s", at_most=2)
    yield Result("first visits that show no progress", unseen, f"of {_ROUNDS}", at_most=0)
    yield Result("new starts from the explorer to the lesson", restarts, f"of {_ROUNDS}", at_most=0)


def _rate(page: Page, start: float, end: float) -> float:
    page.wait_for_function("!document.querySelector('#progress:not([hidden])')")
    page.wait_for_function("!document.body.innerText.includes('Finding the ε')")
    return dragged(page, "Privacy", start, end, 2)[0]


def _drags(browser: Browser, host: Host) -> Iterator[Result]:
    """Each visitor waits for the breakpoints, and then drags ε across in two seconds."""
    cases = ("an example", FIVE), ("k = 5", _OWN), ("k = 200", TWO_HUNDRED)
    with serve() as server:
        # A large alphabet makes the server finish compiling, which would share the processor.
        with watching(browser, f"{server.url}/?{TWO_HUNDRED.replace('200', '1000')}"):
            pass
        for title, query in cases:
            rates = []
            with watching(browser, f"{host.url}/site/#{query}&eps=0.5") as own:
                for _ in range(_ROUNDS):
                    rate = _rate(own, 0.5, 9.5)
                    dragged(own, "Privacy", 9.5, 0.5, 0.1)
                    with watching(browser, f"{server.url}/?{query}&eps=0.5") as page:
                        rates.append((rate, _rate(page, 0.5, 9.5)))
            yield _ratio(f"pictures a second, site / served, {title}", rates, "", at_least=1)


def site() -> Iterator[Result]:
    """New visitors come to a plain file server. Today's site is built with one example."""
    one_choice = {name: dict([next(iter(titles.items()))]) for name, titles in CHOICES.items()}
    with tempfile.TemporaryDirectory() as name, patch.dict(CHOICES, one_choice):
        folder = Path(name)
        with released_tree() as tree:
            export = [sys.executable, "-m", "spr_ui.export.command", str(folder / "released")]
            subprocess.run(export, cwd=tree, check=True, capture_output=True)
        write_site(folder / "site", with_solver=True)
        with file_host(folder) as host, chromium() as browser:
            yield from _example(browser, host)
            yield from _own_numbers(browser, host, folder)
            yield from _drags(browser, host)
