"""Choosing ε on /tradeoff: how its sentence follows a drag, and when the sizes arrive."""

import statistics
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, Page

from benchmarks.chromium import await_rest, chromium, drag, place_on
from benchmarks.serving import serve
from benchmarks.timing import Result
from spr_core.datasets.examples import EXAMPLES

# Notes when the heading changes, and when each curve of sizes is first drawn.
_WATCH = """(() => {
  const watch = (window.watch = { headings: [], curves: {} });
  let last;
  (function eachFrame() {
    const heading = document.querySelector("h1")?.textContent;
    if (heading && heading !== last) watch.headings.push(performance.now());
    last = heading;
    const plot = document.querySelector(".st-key-chart-people .js-plotly-plot");
    for (const { name, x } of plot?.data ?? []) {
      if (x.length > 4) watch.curves[name] ??= performance.now();
    }
    requestAnimationFrame(eachFrame);
  })();
})()"""
_DRAG_SECONDS = 2.0


@contextmanager
def watching(browser: Browser, url: str) -> Iterator[Page]:
    """Open the page as a new visitor, and wait until the server has nothing more to send."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.set_default_timeout(120_000)
        page.add_init_script(_WATCH)
        page.goto(url)
        page.wait_for_selector(".js-plotly-plot")
        for _ in range(2):  # one run can follow another
            page.wait_for_timeout(500)
            await_rest(page)
        yield page


def sentences_a_second(page: Page, start: float, end: float) -> float:
    """Drag ε, and count the headings."""
    slider = page.get_by_role("slider", name="Privacy ε")
    places = place_on(slider, start), place_on(slider, end)
    began = page.evaluate("performance.now()")
    drag(page, *places, _DRAG_SECONDS)
    ended, times = page.evaluate("[performance.now(), watch.headings]")
    page.mouse.up()
    await_rest(page)
    return float(1e3 * sum(moment > began for moment in times) / (ended - began))


def choosing() -> Iterator[Result]:
    """Each built-in example is opened once, on a server that has none of its results yet."""
    planned, both, rates = {}, {}, {}
    with serve() as server, chromium() as browser:
        # A large alphabet makes the server finish compiling, which would share the processor.
        for link in ("?family=dirichlet&k=1000&theta0=1,0&theta1=1,1", "tradeoff?p0=1,2&p1=2,1"):
            with watching(browser, f"{server.url}/{link}"):
                pass
        for name in EXAMPLES:
            with watching(browser, f"{server.url}/tradeoff?example={name}&eps=0.5") as page:
                page.wait_for_function("watch.curves['randomized response']")
                first, curves = page.evaluate("[watch.headings[0], watch.curves]")
                planned[name] = (curves["planned study"] - first) / 1e3
                both[name] = (curves["randomized response"] - first) / 1e3
                rates[name] = sentences_a_second(page, 0.5, 9.5)

    def listed(figures: dict[str, float]) -> str:
        return ", ".join(f"{name} {figure:.1f}" for name, figure in figures.items())

    work = "sentences a second on /tradeoff while ε is dragged"
    yield Result(work, statistics.median(rates.values()), f"median of {listed(rates)}", at_least=2)
    for curves, seconds in (("the planned sizes", planned), ("all sizes", both)):
        work = f"seconds from that sentence to {curves}"
        yield Result(work, max(seconds.values()), f"longest of {listed(seconds)}", at_most=3)
