"""Run the benchmarks that are named, or all: `python -m benchmarks search classes`."""

import sys

from benchmarks import (
    browser,
    choosing,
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

if unknown := set(sys.argv[1:]) - set(SUITES):
    sys.exit(f"Unknown benchmark {', '.join(unknown)}. Choose from {', '.join(SUITES)}.")
print("| work | figure | target | from |\n|---|---|---|---|")
missed = False
for name in sys.argv[1:] or SUITES:
    for result in SUITES[name]():
        print(result, flush=True)
        missed |= not result.holds
sys.exit(missed)
