"""The paper's numerical experiments, computed again."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from spr_core.compare.baselines import BASELINES
from spr_core.compare.linear_program import linear_program_value
from spr_core.datasets.examples import EXAMPLES
from spr_core.design.geometry import Cloud, count_outside, is_private
from spr_core.design.reference import solve_reference
from spr_core.design.region import JointRange, joint_range
from spr_core.design.solver import optima, solve
from spr_core.model.alphabet import sort_symbols
from spr_core.objectives.catalogue import Objective
from spr_core.paper import MAX_SYMBOLS, MAX_TRIALS
from spr_core.support.arrays import Floats
from spr_core.support.errors import InputError
from spr_core.support.limits import LIMITS
from spr_core.support.progress import Progress, ignore, reporting

MAX_WORK = 1_000_000
PANEL_EPSILONS = 0.4, 2.0, 5.0


@dataclass(frozen=True, eq=False)
class DirichletSweep:
    """The mean share kept by the optimum, binary and k-ary randomized response, at each ε.

    `means`, `lows` and `highs` are 3 × epsilons; the last two bound a 95 % bootstrap band.
    `pairs` counts the pairs that were averaged, which leaves out any whose share is undefined.
    """

    means: Floats
    lows: Floats
    highs: Floats
    pairs: int

    @property
    def of_optimum(self) -> Floats:
        """The two baselines' means as shares of the optimum's; 1 where that is 0."""
        best, others = self.means[0], self.means[1:]
        return np.asarray(np.divide(others, best, out=np.ones_like(others), where=best > 0))


def sweep_epsilons() -> Floats:
    """Return the paper's grid of ε, in tenths up to 10 or to the limit."""
    return np.arange(min(101, 10 * LIMITS.epsilon + 1)) / 10


def dirichlet_pairs(symbols: int, trials: int, seed: int) -> Floats:
    """Return trials × 2 × k masses, with every P0 drawn before the first P1, as in the paper."""
    return np.random.default_rng(seed).dirichlet(np.ones(symbols), (2, trials)).swapaxes(0, 1)


def dirichlet_sweep(
    symbols: int, trials: int, seed: int, objective: Objective, progress: Progress = ignore
) -> DirichletSweep:
    """Score the three mechanisms on random pairs, with bands from 5,000 paired resamples."""
    affordable = min(int(MAX_WORK // max(objective.divergence.cost(symbols), symbols)), MAX_TRIALS)
    if symbols > min(MAX_SYMBOLS, LIMITS.symbols) or trials > affordable:
        raise InputError(
            f"That run is past the limit. At k = {symbols:,}, this objective allows "
            f"{affordable:,} trials."
        )
    epsilons = sweep_epsilons().tolist()
    shares = np.zeros((trials, 3, len(epsilons)))
    for rows, pair in zip(
        shares, reporting(dirichlet_pairs(symbols, trials, seed), trials, progress), strict=True
    ):
        alphabet = sort_symbols(*pair)
        rows[0] = [best.value for best in optima(alphabet, epsilons, objective)]
        rows[1:] = [
            [score(alphabet, x, objective) for x in epsilons] for score in BASELINES.values()
        ]
        ceiling = objective.divergence.ceiling(alphabet.masses)
        rows[:] /= ceiling if 0 < ceiling < math.inf else math.nan
    shares = shares[np.isfinite(shares).all(axis=(1, 2))]
    if not (count := len(shares)):
        raise InputError("The share kept is undefined for every pair that was drawn.")
    picks = np.random.default_rng(seed).multinomial(count, np.full(count, 1 / count), 5_000) / count
    bands = np.quantile(picks @ shares.reshape(count, -1), [0.025, 0.975], axis=0).reshape(2, 3, -1)
    return DirichletSweep(shares.mean(axis=0), bands[0], bands[1], count)


def program_gap(
    symbols: int, trials: int, seed: int, objective: Objective, progress: Progress = ignore
) -> float:
    """Return the largest gap between the search and the linear program, over pairs and ε."""
    cases = product(dirichlet_pairs(symbols, trials, seed), sweep_epsilons().tolist())
    gap, name = 0.0, str(objective)
    for (p0, p1), x in reporting(cases, trials * len(sweep_epsilons()), progress):
        gap = max(gap, abs(solve(p0, p1, x, name).value - linear_program_value(p0, p1, x, name)))
    return gap


def monte_carlo_panels(progress: Progress = ignore) -> dict[float, tuple[JointRange, Cloud]]:
    """Draw two million two-output channels at each of the paper's ε, and keep the ε-LDP ones.

    Each draw is the chance of the first report itself. That gives the paper's acceptance rates,
    which its description (two draws, renormalised) does not.
    """
    rng, pair = np.random.default_rng(20260503), EXAMPLES["paper"].hypotheses
    masses, panels, batches, shape = np.column_stack((pair.p0, pair.p1)), {}, 100, (20_000, 5)
    for done, epsilon in enumerate(x for x in PANEL_EPSILONS if x <= LIMITS.epsilon):
        kept = []
        for batch in range(batches):
            chances = rng.beta(0.3, 0.3, shape) if done else rng.random(shape)
            kept.append(chances[is_private(chances, epsilon)] @ masses)
            progress((done + batch / batches) / len(PANEL_EPSILONS))
        region, points = joint_range(pair.p0, pair.p1, epsilon), np.concatenate(kept)
        outside, shown = count_outside(region, points), points[:1_500].copy()
        panels[epsilon] = region, Cloud(batches * shape[0], len(points), outside, shown)
    return panels


def running_times(progress: Progress = ignore) -> dict[str, tuple[list[int], list[float]]]:
    """Time each method on Dirichlet pairs for KL, at sizes that take it at most a second or so."""
    methods: dict[str, tuple[Callable[..., object], list[int], int]] = {
        "linear program": (linear_program_value, [2, 4, 6, 8, 10, 12, 14], LIMITS.program_symbols),
        "Algorithm 1": (solve_reference, [2, 10, 30, 100, 200, 400, 800], LIMITS.reference_ratios),
        "fast search": (solve, [2, 10, 100, 1_000, 10_000, 100_000, 300_000], LIMITS.symbols),
    }
    found = {}
    for done, (name, (method, sizes, limit)) in enumerate(methods.items()):
        found[name] = tried, seconds = [size for size in sizes if size <= limit], list[float]()
        for size in tried:
            (pair,), times = dirichlet_pairs(size, 1, 0), []
            for _ in range(3):
                started = time.perf_counter()
                method(*pair, min(5, LIMITS.epsilon))
                times.append(time.perf_counter() - started)
                progress((done + len(seconds) / len(tried)) / len(methods))
            seconds.append(min(times))
    return found
