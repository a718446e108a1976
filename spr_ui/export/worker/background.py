"""The explorer's slow parts, computed in short turns between the visitor's gestures."""

import time
from collections.abc import Hashable, Iterator
from contextlib import suppress

from spr_core.design.sweep import epsilon_range_end
from spr_core.support.errors import InputError
from spr_ui.pictures.next_breakpoint import breakpoints_are_due, ranges_steps
from spr_ui.pictures.results import Results

# Between these costs, a search takes long enough to slow a drag, and a hundred can be waited for.
_AHEAD_COSTS = 24, 3_000


def _stages(results: Results) -> Iterator[tuple[str, float]]:
    """Yield what is being done, and the share of it that is done."""
    with suppress(InputError):  # the page says why, when it meets the same error
        stages = [
            ("Computing the optimum at each ε…", results.curve_steps(results.scenario.budget))
        ]
        if _AHEAD_COSTS[0] < results.cost() <= _AHEAD_COSTS[1]:
            stages.append(("Computing the best two outputs at each ε…", results.curve_steps(2)))
        if breakpoints_are_due(results):
            stages.append(("Finding where the blocks change…", ranges_steps(results)))
        yield from ((stage, share) for stage, steps in stages for share in steps)


class Background:
    """The work for one curve. It goes on through a change of ε, and ends at any other."""

    def __init__(self) -> None:
        self.stage, self.share, self.is_done = "", 0.0, True
        self._subject: Hashable = None
        self._steps: Iterator[tuple[str, float]] = iter(())

    def turn_to(self, results: Results) -> bool:
        """Take up the work that these results still need, and say whether it starts anew."""
        scenario = results.scenario
        settings = scenario.objective, scenario.budget, scenario.tolerance
        subject = scenario.pair.digest, settings, epsilon_range_end(scenario.epsilon)
        if subject == self._subject and not self.is_done:
            return False
        self._subject, self._steps, self.is_done = subject, _stages(results), False
        return True

    def work(self, seconds: float) -> None:
        """Take steps until the time is up, or the work is done."""
        end = time.monotonic() + seconds
        for step in self._steps:
            self.stage, self.share = step
            if time.monotonic() >= end:
                return
        self.is_done = True
