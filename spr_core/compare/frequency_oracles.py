"""Mechanisms in use today that report a set of answers: unary encoding and subset selection.

In each, a set is e^ε times as likely from an answer inside it as from one outside. So a set's
column is a staircase, and its two masses are a weight times 1 + (e^ε − 1)·P(set).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spr_core.model.alphabet import Alphabet, Masses
from spr_core.objectives.divergences import Divergence, NormDistance
from spr_core.support.arrays import Floats
from spr_core.support.errors import InputError
from spr_core.support.progress import Progress, ignore

NAMES = ("symmetric-unary", "optimised-unary", "subset-selection")
MAX_EXACT, MAX_SAMPLED = 13, 40_000
_BATCHES = 20


@dataclass(frozen=True, eq=False)
class Estimate:
    """A value at each ε, with its standard error, which is 0 where the value is exact."""

    values: Floats
    errors: Floats


def subset_size(symbols: int, epsilon: float) -> int:
    """Return the size of the reported set, about k/(e^ε + 1)."""
    return max(round(symbols / (math.exp(epsilon) + 1)), 1)


def is_sampled(name: str, symbols: int, epsilon: float) -> bool:
    """Say whether a value is an estimate. A set of one answer is randomized response, and exact."""
    return symbols > MAX_EXACT and (name != "subset-selection" or subset_size(symbols, epsilon) > 1)


def _chance(log_odds: float) -> float:
    return 1 / (1 + math.exp(-log_odds))


def _bit_chances(name: str, epsilon: float) -> tuple[float, float]:
    """Return the chance that the set holds one's own answer, and that it holds a given other."""
    if name == "symmetric-unary":
        return _chance(epsilon / 2), _chance(-epsilon / 2)
    return 0.5, _chance(-epsilon)


def all_sets(symbols: int) -> Floats:
    """Return a column of zeros and ones for each subset."""
    return (np.arange(2**symbols) >> np.arange(symbols)[:, None] & 1).astype(np.float64)


def set_weights(name: str, sizes: Floats, symbols: int, epsilon: float) -> Floats:
    """Return the chance of a set of each size, from an answer outside it."""
    if name == "subset-selection":
        size = subset_size(symbols, epsilon)
        total = math.comb(symbols, size) + math.expm1(epsilon) * math.comb(symbols - 1, size - 1)
        return np.where(sizes == size, 1 / total, 0.0)
    _, other = _bit_chances(name, epsilon)
    left_out = other if name == "symmetric-unary" else 0.5
    return np.asarray(left_out * other**sizes * (1 - other) ** (symbols - 1 - sizes))


def set_curves(
    alphabet: Alphabet,
    epsilons: Floats,
    divergence: Divergence,
    optimum: Floats,
    progress: Progress = ignore,
) -> dict[str, Estimate]:
    """Score each mechanism at each ε: exactly for few symbols, and otherwise by sampling.

    An estimate that noise has lifted past the optimum, which is a proven bound, is cut back to it.
    """
    symbols = alphabet.symbols
    if symbols <= MAX_EXACT:
        found = _exact(alphabet, epsilons, divergence, progress)
    elif symbols > MAX_SAMPLED:
        raise InputError(
            f"Unary encoding and subset selection are scored for up to {MAX_SAMPLED:,} answers."
        )
    elif isinstance(divergence, NormDistance):
        raise InputError(
            f"An r-norm cannot be estimated by sampling, so it needs at most {MAX_EXACT} answers."
        )
    else:
        found = _sampled(alphabet, epsilons, divergence, progress)
    return {
        name: Estimate(np.minimum(values, optimum), errors)
        for name, (values, errors) in zip(NAMES, found, strict=True)
    }


def _exact(
    alphabet: Alphabet, epsilons: Floats, divergence: Divergence, progress: Progress
) -> Floats:
    sets = all_sets(alphabet.symbols)
    masses, sizes = Masses(*(part @ sets for part in alphabet.masses)), sets.sum(axis=0)
    masses.gap[-1] = 0.0  # the whole alphabet, which rounding would give a gap
    found = np.zeros((len(NAMES), 2, len(epsilons)))
    for at, epsilon in enumerate(epsilons.tolist()):
        columns = masses.lifted(math.expm1(epsilon))
        for row, name in enumerate(NAMES):
            weights = set_weights(name, sizes, alphabet.symbols, epsilon)
            used = weights > 0
            found[row, 0, at] = divergence.measure(
                Masses(*((part * weights)[used] for part in columns))
            )
        progress(at / len(epsilons))
    return found


def _shuffled_sums(alphabet: Alphabet, draws: int, rng: np.random.Generator) -> Iterator[Floats]:
    """Yield running masses along random orders that start with a respondent's own answer."""
    symbols, masses = alphabet.symbols, np.array(alphabet.masses)
    batch = max(200_000 // symbols, 1)
    for count in np.diff([*range(0, draws, batch), draws]).tolist():
        own = rng.choice(symbols, count, p=(masses[0] + masses[1]) / 2)
        orders = rng.permuted(np.tile(np.arange(symbols), (count, 1)), axis=1)
        orders[orders == own[:, None]] = orders[:, 0].copy()
        orders[:, 0] = own
        running = masses[:, orders]
        running[:, :, 1:] = running[:, :, 1:].cumsum(axis=2)
        yield running


def _sampled(
    alphabet: Alphabet, epsilons: Floats, divergence: Divergence, progress: Progress
) -> Floats:
    """Draw reports from the even mixture of the hypotheses, and weight them back to each."""
    symbols, rng = alphabet.symbols, np.random.default_rng(0)
    draws = _BATCHES * min(max(200_000 // symbols, 20), 200)
    parts = []
    for running in _shuffled_sums(alphabet, draws, rng):
        count = running.shape[1]
        part = np.empty((len(NAMES), len(epsilons), 3, count))
        for at, epsilon in enumerate(epsilons.tolist()):
            for row, name in enumerate(NAMES):
                if name == "subset-selection":
                    size = subset_size(symbols, epsilon)
                    own = _chance(epsilon + math.log(size / (symbols - size)))
                    inside = rng.random(count) < own
                    others = size - inside
                else:
                    own, other = _bit_chances(name, epsilon)
                    inside = rng.random(count) < own
                    others = rng.binomial(symbols - 1, other, count)
                of_others = running[:, np.arange(count), others] * (others > 0)
                part[row, at] = running[:, :, 0] * inside + of_others
        parts.append(part)
        progress(0.7 * len(parts) * count / draws)
    sets = np.concatenate(parts, axis=3)
    found = np.zeros((len(NAMES), 2, len(epsilons)))
    for at, epsilon in enumerate(epsilons.tolist()):
        expm1_eps = math.expm1(epsilon)
        for row, name in enumerate(NAMES):
            if not is_sampled(name, symbols, epsilon):
                found[row, 0, at] = divergence.measure(alphabet.masses.randomized(expm1_eps))
                continue
            columns = np.array(Masses(*sets[row, at]).lifted(expm1_eps))
            columns *= 2 / (columns[0] + columns[1]) / draws
            batches = np.split(columns * _BATCHES, _BATCHES, axis=1)
            values = np.array([divergence.measure(_balanced(batch)) for batch in batches])
            found[row, :, at] = divergence.measure(_balanced(columns)), _standard_error(values)
        progress(0.7 + 0.3 * at / len(epsilons))
    return found


def _balanced(columns: Floats) -> Masses:
    """Reweight a sample so that its gaps sum to 0, as those of two distributions do."""
    gaps = columns[2]
    up, down = gaps[gaps > 0].sum(), -gaps[gaps < 0].sum()
    if min(up, down) * 4 <= max(up, down):
        return Masses(*columns)
    return Masses(*columns * np.where(gaps > 0, 1 + down / up, 1 + up / down) / 2)


def _standard_error(batches: Floats) -> float:
    scale = float(batches.max())
    if not 0 < scale < math.inf:
        return 0.0
    return scale * float((batches / scale).std(ddof=1)) / math.sqrt(_BATCHES)
