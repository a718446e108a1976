"""A study: a scenario with a level and a power, and the results that depend on them."""

import math
from dataclasses import dataclass

from spr_core.design.mechanism import Mechanism
from spr_core.inference.planning import TRIED, RequiredSample, compare_designs, required_sample
from spr_core.model.alphabet import Masses
from spr_core.objectives.catalogue import parse_objective
from spr_core.support.errors import counted
from spr_core.support.lazy import cached_property
from spr_ui.runtime.results import Results
from spr_ui.text import exact


@dataclass(frozen=True)
class Study:
    """What it takes to reject P0 at level `alpha`, with this power when P1 is true."""

    results: Results
    alpha: float
    power: float

    @property
    def key(self) -> tuple[float, int | None, float, float]:
        """What the plan depends on, besides the hypotheses."""
        return self.results.scenario.epsilon, self.results.scenario.budget, self.alpha, self.power

    @cached_property
    def cost(self) -> float:
        """The work of designing for every objective that is tried."""
        return sum(self.results.cost(parse_objective(name)) for name in TRIED)

    @cached_property
    def needs(self) -> dict[str, RequiredSample]:
        """What each tried design needs, the recommended one first."""
        alphabet = self.results.alphabet
        return self.results.once(
            ("plan", self.key),
            lambda progress: compare_designs(alphabet, *self.key, progress),
            self.cost,
            "Designing and sizing four mechanisms…",
        )

    @property
    def size(self) -> int | None:
        """The reports that the recommended mechanism needs."""
        return next(iter(self.needs.values())).size

    def mechanism(self, objective: str | None = None) -> Mechanism:
        """Return the optimum for an objective; by default the recommended one."""
        goal = parse_objective(objective or next(iter(self.needs)))
        return self.results.design(goal, self.results.scenario.budget)

    def unmerged(self, epsilon: float | None) -> Masses:
        """Return the reports of k-ary randomized response, or with no ε the answers themselves."""
        masses = self.results.alphabet.masses
        return masses if epsilon is None else masses.randomized(math.expm1(epsilon))

    def unmerged_sample(self, epsilon: float | None) -> RequiredSample:
        """Return what `unmerged` needs."""
        return self.results.once(
            ("need", epsilon, self.alpha, self.power),
            lambda _: required_sample(self.unmerged(epsilon), self.alpha, self.power),
            self.results.alphabet.symbols,
            "Sizing the simple mechanisms…",
        )

    @property
    def headline(self) -> str:
        """The answer in one sentence."""
        epsilon = self.results.scenario.epsilon
        if self.results.alphabet.classes == 1:
            return "P₀ and P₁ are equal, so no number of reports can tell them apart."
        plain, simple = (size_text(self.unmerged_sample(x).size) for x in (None, epsilon))
        if self.size is None:
            cause = " with one output" if self.results.scenario.budget == 1 else ""
            return (
                f"At ε = {exact(epsilon)}{cause} no number of reports is enough; without privacy, "
                f"{plain}."
            )
        return (
            f"At ε = {exact(epsilon)} you need {counted(self.size, 'report')}; without privacy, "
            f"{plain}; with k-ary randomized response, {simple}."
        )


def size_text(size: int | None) -> str:
    """Write a sample size."""
    return "more than 10¹⁵" if size is None else f"{size:,}"
