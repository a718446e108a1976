"""Validate the arguments of public functions."""

import math
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import InputError, quote
from spr_core.support.labels import Labels, Weights, align
from spr_core.support.limits import LIMITS
from spr_core.support.margins import warn_of_total_answer


def as_floats(values: ArrayLike, name: str) -> Floats:
    """Copy real numbers of any type into a float64 array."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmM" or np.ma.is_masked(values):
            raise TypeError("some are complex, dates or masked")
        return np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold real numbers only ({quote(error, 120)}).") from None


def check_weights(values: ArrayLike, name: str, labels: Labels | None = None) -> Floats:
    """Return counts or probabilities as a float64 vector with a positive entry."""
    weights = as_floats(values, name)
    if weights.ndim != 1:
        raise InputError(f"{name} must be a flat list of weights, not of shape {weights.shape}.")
    if weights.size == 0:
        raise InputError(f"{name} is empty. Give one weight for each answer.")
    smallest, largest = weights.min(), weights.max()
    if not (smallest >= 0 and largest < math.inf):
        at = int(np.argmin(np.isfinite(weights) & (weights >= 0)))
        bad = weights[at]
        kind = "NaN" if math.isnan(bad) else "infinite" if math.isinf(bad) else "negative"
        where = f"at position {at} (counting from 0)"
        if labels and len(labels) == len(weights):
            where = f"for {quote(labels[at])}"
        raise InputError(
            f"{name} has a weight that is {kind}: {bad:g} {where}. "
            "Weights must be finite and at least 0."
        )
    if largest == 0:
        raise InputError(f"{name} is all zero. At least one weight must be positive.")
    weights += 0.0  # -0.0 would make a likelihood ratio -inf
    return weights


class Paired(NamedTuple):
    """Two checked weight vectors over the same symbols, with the caller's labels if any."""

    first: Floats
    second: Floats
    labels: Labels | None


def is_distribution(value: object) -> bool:
    """Say whether a value is a SciPy distribution, without the cost of importing scipy.stats."""
    return callable(getattr(value, "cdf", None))


def pair_weights(first: Weights, second: Weights, names: tuple[str, str] = ("p0", "p1")) -> Paired:
    """Check two sets of weights over the same symbols. Series and dicts are paired by label."""
    paired = match_weights(first, second, names)
    if paired.labels:
        warn_of_total_answer(paired.labels, paired[:2])
    return paired


def match_weights(first: Weights, second: Weights, names: tuple[str, str]) -> Paired:
    """Do the work of `pair_weights`, but leave the search for a total to the caller."""
    for name, given in zip(names, (first, second), strict=True):
        if is_distribution(given):
            raise InputError(
                f"{name} is a SciPy distribution, but here it must be a weight for each answer or "
                "report. Distributions go to solve, plan, sample_size_bound, utility_curve, "
                "joint_range, baseline_curve and no_privacy_value. The result of solve has the "
                "weights of its cells in .hypotheses, and those of its reports in .m0 and .m1."
            )
    values0, values1, labels = align(first, second, names)
    weights0 = check_weights(values0, names[0], labels)
    weights1 = check_weights(values1, names[1], labels)
    if weights0.size != weights1.size:
        raise InputError(
            f"{names[0]} and {names[1]} differ in length: {weights0.size:,} and "
            f"{weights1.size:,}. Give both one weight for each answer."
        )
    return Paired(weights0, weights1, labels)


def as_real(value: object) -> float:
    """Return a real number as a float, and anything else as NaN, which fails every range."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, float | Real | Decimal):
        return math.nan
    try:
        return float(value) + 0.0
    except (OverflowError, ValueError):
        return math.nan


def check_epsilon(epsilon: object) -> float:
    """Return a privacy level within the supported range."""
    number = as_real(epsilon)
    if not 0 <= number <= LIMITS.epsilon:
        raise InputError(
            f"epsilon (ε) must be a number from 0 to {LIMITS.epsilon}, not {quote(epsilon)}."
        )
    return number


def check_epsilons(epsilons: ArrayLike) -> list[float]:
    """Check a flat list of privacy values."""
    values = as_floats(epsilons, "epsilons")
    if values.ndim != 1:
        raise InputError(f"epsilons must be a flat list, not of shape {values.shape}.")
    return [check_epsilon(epsilon) for epsilon in values.tolist()]


def check_max_outputs(max_outputs: object) -> int | None:
    """Return the maximum number of outputs as an int, or None for no maximum."""
    if max_outputs is None:
        return None
    number = as_real(max_outputs)
    if not (number >= 1 and number.is_integer()):
        raise InputError(
            "max_outputs (the maximum outputs ℓ) must be a whole number of at least 1, or be left "
            f"out for no maximum, not {quote(max_outputs)}."
        )
    return int(number)


def check_tolerance(tolerance: object) -> float:
    """Return a radius in total variation."""
    number = as_real(tolerance)
    if not 0 <= number <= 1:
        raise InputError(
            "tolerance (the uncertainty η: how far the true distributions may lie from P₀ and P₁ "
            f"in total variation) must be a number from 0 to 1, not {quote(tolerance)}."
        )
    return number


def check_symbols(symbols: ArrayLike, size: int) -> Indices:
    """Return answers as indices into an alphabet of this size."""
    answers = as_floats(symbols, "symbols")
    known = (answers >= 0) & (answers < size) & (np.floor(answers) == answers)
    if not known.all():
        raise InputError(
            f"The answer {answers[~known][0]:.15g} is outside the alphabet. Answers are whole "
            f"numbers from 0 to {size - 1:,}."
        )
    return answers.astype(np.intp)
