"""What the core computes for a scenario, each part cached under just what it depends on."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from spr_core.compare.baselines import baseline_values, share_kept
from spr_core.design.mechanism import Mechanism
from spr_core.design.region import JointRange, trace_region
from spr_core.design.solver import optimum_at
from spr_core.design.sweep import MAX_EDGES, Sweep, epsilon_grid, sweep, sweep_steps
from spr_core.design.tolerance import least_favourable
from spr_core.model.alphabet import Alphabet, sort_symbols
from spr_core.model.hypotheses import Hypotheses
from spr_core.objectives.catalogue import Objective
from spr_core.objectives.divergences import Optimum
from spr_core.support.arrays import Floats
from spr_core.support.lazy import cached_property
from spr_core.support.progress import Progress, Steps
from spr_ui.pictures.caching import Cache, LocalCache
from spr_ui.state.app_scenario import AppScenario

_Result = TypeVar("_Result")

# Work is counted in symbols searched by the fast method. This many take about half a second.
MAX_LIGHT_COST = 400_000
_SWEEP = len(epsilon_grid(0))


def is_quick(scenario: AppScenario, searches: int = 1) -> bool:
    """Say whether so many searches are quick enough to be made while a control moves."""
    cost = scenario.objective.divergence.cost(len(scenario.pair.labels))
    return cost * searches <= MAX_LIGHT_COST / 8


@dataclass(frozen=True)
class Results:
    """The results for one scenario, computed when first read."""

    scenario: AppScenario
    cache: Cache = field(default_factory=LocalCache, compare=False, repr=False)

    def of(self, scenario: AppScenario) -> "Results":
        """Return the results for another scenario, from the same cache."""
        return Results(scenario, self.cache)

    @property
    def pair(self) -> Hypotheses:
        """The hypotheses."""
        return self.scenario.pair

    def once(
        self,
        key: Hashable,
        compute: Callable[[Progress], _Result],
        cost: float = 0,
        message: str = "",
    ) -> _Result:
        """Cache a result about these hypotheses. `cost` decides whether it has to queue."""
        return self.cache.once(self._shared(key), compute, message if cost > MAX_LIGHT_COST else "")

    def keep(self, key: Hashable, result: object) -> None:
        """Cache a result that is at hand."""
        self.once(key, lambda _: result)

    def known(self, key: Hashable) -> Any:
        """Return what `once` has cached under a key, or None."""
        return self.cache.known(self._shared(key))

    def _shared(self, key: Hashable) -> Hashable:
        return self.pair.digest, self.scenario.tolerance, key

    @cached_property
    def nominal(self) -> Alphabet:
        """The sorted symbols, as they were given."""
        weights = self.pair.weights0, self.pair.weights1
        self.cache.prepare(len(weights[0]))
        message = "Sorting…" if len(weights[0]) > MAX_LIGHT_COST else ""
        return self.cache.once(self.pair.digest, lambda _: sort_symbols(*weights), message)

    @cached_property
    def alphabet(self) -> Alphabet:
        """The symbols to design for: with a tolerance, those of the least favourable pair."""
        if not self.scenario.tolerance:
            return self.nominal
        nominal, tolerance = self.nominal, self.scenario.tolerance
        return self.once("alphabet", lambda _: least_favourable(nominal, tolerance))

    def cost(self, objective: Objective | None = None) -> float:
        """Estimate the work of one search."""
        return (objective or self.scenario.objective).divergence.cost(self.alphabet.classes)

    def design(
        self, objective: Objective, budget: int | None, epsilon: float | None = None
    ) -> Mechanism:
        """Return an optimum, by default at the scenario's ε."""
        alphabet, epsilon = self.alphabet, self.scenario.epsilon if epsilon is None else epsilon
        cuts, value = self.once(
            ("design", epsilon, objective, budget),
            lambda _: optimum_at(alphabet, epsilon, objective, budget),
            self.cost(objective),
            "Searching for the best blocks…",
        )
        return Mechanism(value, epsilon, str(objective), alphabet, cuts, budget)

    @cached_property
    def best(self) -> Mechanism:
        """The scenario's optimal mechanism."""
        return self.design(self.scenario.objective, self.scenario.budget)

    @cached_property
    def best_of_two(self) -> Mechanism:
        """The best mechanism with at most two outputs."""
        return self.best if self.best.outputs == 2 else self.design(self.scenario.objective, 2)

    @cached_property
    def ceiling(self) -> float:
        """The value with no privacy."""
        objective, masses = self.scenario.objective, self.alphabet.masses
        compute = objective.divergence.ceiling
        return self.once(("ceiling", objective), lambda _: compute(masses))

    @property
    def share(self) -> float | None:
        """The share of the ceiling that the optimum keeps, where that is defined."""
        return share_kept(self.best.value, self.ceiling)

    @cached_property
    def region(self) -> JointRange:
        """The two-output joint range. It is quick to trace and large to keep, so not cached."""
        alphabet = self.alphabet
        message = "Tracing the joint range…" if alphabet.classes > MAX_LIGHT_COST else ""
        with self.cache.turn(message):
            return trace_region(alphabet, self.scenario.epsilon)

    def curve(self, budget: int | None) -> Sweep:
        """Return the optimum at every ε. It does not depend on the scenario's ε."""
        alphabet, objective = self.alphabet, self.scenario.objective
        epsilons = epsilon_grid(self.cost())
        return self.once(
            ("curve", objective, budget),
            lambda progress: sweep(alphabet, epsilons, objective, budget, progress),
            self.cost() * len(epsilons),
            "Computing the optimum at each ε…",
        )

    def curve_steps(self, budget: int | None) -> Steps[None]:
        """Compute `curve` a step at a time, and keep each of its optima for `design`.

        This is for a host with no compiled search and one thread, which must also follow a drag.
        """
        if self.has_curve(budget):
            return
        alphabet, objective = self.alphabet, self.scenario.objective
        found = yield from sweep_steps(alphabet, epsilon_grid(self.cost()), objective, budget)
        self.keep(("curve", objective, budget), found)
        for at in np.flatnonzero(found.counts <= MAX_EDGES).tolist():
            optimum = Optimum(
                alphabet.starts.searchsorted(found.edges[at]), found.values[at].item()
            )
            self.keep(("design", found.epsilons[at].item(), objective, budget), optimum)

    def has_curve(self, budget: int | None) -> bool:
        """Say whether a curve has been computed."""
        return self.known(("curve", self.scenario.objective, budget)) is not None

    def curve_is_ready(self, moving: bool) -> bool:
        """Say whether the scenario's own curve can be had without a wait.

        At rest it may take as long as the second run of the page that putting it off would cost.
        """
        searches = _SWEEP if moving else _SWEEP // 3
        return is_quick(self.scenario, searches) or self.has_curve(self.scenario.budget)

    def baseline_curves(self) -> dict[str, Floats]:
        """Return the curves of the binary mechanism and of k-ary randomized response."""
        alphabet, objective = self.alphabet, self.scenario.objective
        epsilons = self.curve(self.scenario.budget).epsilons

        def compute(progress: Progress) -> dict[str, Floats]:
            return baseline_values(alphabet, epsilons, objective, progress)

        cost = alphabet.symbols * len(epsilons) / 20
        return self.once(("simple", objective), compute, cost, "Scoring the simple mechanisms…")
