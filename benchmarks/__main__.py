"""Run the benchmarks that are named, or all: `python -m benchmarks search classes`."""

import sys

from benchmarks import (
    browser,
    choosing,
    last_release,
    library,
    live_copy,
    load,
    poll,
    reading,
    site,
    small_host,
    studies,
)

SUITES = {
    suite.__name__: suite
    for suite in (
        library.start,
        library.search,
        reading.reading,
        library.distributions,
        library.running,
        studies.studies,
        browser.dragging,
        browser.arriving,
        last_release.last_release,
        choosing.choosing,
        live_copy.live_copy,
        site.site,
        load.controls,
        load.classes,
        load.crowd,
        load.downloads,
        load.neighbours,
        load.memory,
        small_host.small_host,
        small_host.three_uploads,
        poll.phones,
    )
}


def _rows_past_their_bounds(name: str) -> set[str]:
    past = set()
    for result in SUITES[name]():
        print(result, flush=True)
        if not result.holds:
            past.add(result.work)
    return past


def _regressions(name: str) -> set[str]:
    """Run a suite, and again if it fails: a slow spell seldom hits one row twice."""
    first = _rows_past_their_bounds(name)
    return first and first & _rows_past_their_bounds(name)


if unknown := set(sys.argv[1:]) - set(SUITES):
    sys.exit(f"Unknown benchmark {', '.join(unknown)}. Choose from {', '.join(SUITES)}.")
print("| work | figure | bound | from |\n|---|---|---|---|")
if failed := [work for name in sys.argv[1:] or SUITES for work in sorted(_regressions(name))]:
    sys.exit("\n".join(["Past its bound in two runs:", *failed]))
