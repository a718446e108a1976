"""Both sides of the trade-off for one link: what is quick at once, and the rest later."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

import numpy as np

from spr_core.support.errors import InputError, TimeLimitError
from spr_core.support.lazy import cached_property
from spr_core.support.progress import Progress
from spr_ui.pictures.results import Results
from spr_ui.pictures.study_plan import Plan
from spr_ui.pictures.tradeoff import sizes
from spr_ui.pictures.tradeoff.observer import Observer, observer_of
from spr_ui.pictures.tradeoff.sizes import Point, Sizes
from spr_ui.state.pages.tradeoff import LIMIT, PEOPLE
from spr_ui.state.values import Values

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Later(Generic[_Result]):
    """Work that no picture waits for."""

    results: Results
    key: Hashable
    compute: Callable[[Progress], _Result]
    message: str

    @property
    def found(self) -> tuple[_Result] | None:
        """The result in a tuple, since it may itself be None; or None if it is still to come."""
        return cast("tuple[_Result] | None", self.results.known(self.key))

    def run(self) -> None:
        """Do the work, in its turn."""
        self.results.once(self.key, lambda tell: (self.compute(tell),), math.inf, self.message)


@dataclass(frozen=True, eq=False)
class Sides:
    """The planned study and its observer.

    Attributes:
        moving: Whether a control is held, so that only what is quick may be computed.
    """

    values: Values
    plan: Plan
    moving: bool = False

    @property
    def epsilon(self) -> float:
        """The level that was asked for."""
        return self.plan.results.scenario.epsilon

    @cached_property
    def here(self) -> Point | None:
        """The study at that level, if there is one."""
        return sizes.point_at(self.plan, self.epsilon)

    @property
    def obstacle(self) -> str:
        """Why there is no study, or no size, at that level."""
        try:
            _ = self.plan.size
        except TimeLimitError:
            raise
        except InputError as error:
            return str(error)
        return ""

    @cached_property
    def observer(self) -> Observer:
        """The observer of its reports."""
        return self.observer_at(self.here)

    def observer_at(self, point: Point | None) -> Observer:
        """Return the observer that the link would describe at another ε."""
        alphabet = self.plan.results.alphabet
        edges = point.edges if point else alphabet.starts[alphabet.split_at(1.0)]
        if len(edges) == 2:  # one block is nothing to wonder about
            edges = np.arange(alphabet.symbols + 1)
        block_of = np.empty(alphabet.symbols, dtype=np.int64)
        block_of[alphabet.order] = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
        return observer_of(self.values, alphabet.order, block_of)

    @cached_property
    def bound(self) -> int | None:
        """The size that no study at this level gets below."""
        return sizes.bound_at(self.plan, self.epsilon)

    def _later(
        self, key: Hashable, compute: Callable[[Progress], _Result], message: str
    ) -> Later[_Result]:
        plan, scenario = self.plan, self.plan.results.scenario
        design = plan.wanted, plan.objectives.get(plan.wanted), plan.device, scenario.budget
        whole = key, plan.analysis, design, sizes.planned_levels(plan)[-1]
        return Later(plan.results, whole, compute, message)

    @cached_property
    def planned(self) -> Later[Sizes]:
        """The study at each ε."""
        message = "Planning the study at each ε…"
        return self._later("planned", lambda tell: sizes.planned_sizes(self.plan, tell), message)

    @cached_property
    def unmerged(self) -> Later[dict[float, int | None]]:
        """The size with randomized response on all the answers, at each ε."""
        message = "Computing the sizes to compare with…"
        return self._later("rival", lambda tell: sizes.unmerged_sizes(self.plan, tell), message)

    @cached_property
    def least(self) -> Later[Point | None]:
        """The study at the least ε that the visitor's people are enough for."""
        people = self.values[PEOPLE]
        return self._later(
            ("least", people),
            lambda tell: sizes.least_epsilon(self.plan, people, tell),
            "Searching for the least ε…",
        )

    @cached_property
    def greatest(self) -> Later[Point | None]:
        """The study at the greatest ε that keeps the belief within the visitor's limit."""
        observer, limit = self.observer, self.values[LIMIT] / 100
        return self._later(
            ("greatest", observer.digest, limit),
            lambda tell: sizes.greatest_epsilon(self.plan, observer, limit, tell),
            "Searching for the greatest ε…",
        )

    def advance(self) -> bool:
        """Do the next stage of what is still to come. Say whether there is more to show now."""
        for stage in ((self.planned, self.least, self.greatest), (self.unmerged,)):
            if due := [work for work in stage if not work.found]:
                for work in due:
                    work.run()
                return all(work.found for work in stage)
        return False
