"""Families of distributions: on k answers, or on the real line in the user's own units."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from spr_core.model.cells import on_round_cells
from spr_core.model.closed_forms import exponential, lognormal, normal
from spr_core.model.hypotheses import Hypotheses, Numbered, check_size, make_hypotheses
from spr_core.model.variable import Variable
from spr_core.support.arrays import Floats
from spr_core.support.errors import InputError, quote
from spr_core.support.limits import LIMITS
from spr_core.support.special import log_factorial, log_ndtr, xlog1py, xlogy

CELL_COUNTS = range(3, 10_001)


@dataclass(frozen=True)
class FamilyParameter:
    """A parameter, its range, and its starting values for P0 and P1. A step of 0 is no slider."""

    title: str
    meaning: str
    minimum: float
    maximum: float
    step: float
    start: tuple[float, float]


@dataclass(frozen=True)
class Family:
    """Log-weights as a function of the positions 0 to k − 1 and the parameters."""

    title: str
    first_label: int
    parameters: tuple[FamilyParameter, ...]
    log_weights: Callable[..., Floats]


@dataclass(frozen=True)
class ContinuousFamily:
    """A distribution on the real line as a function of the parameters."""

    title: str
    parameters: tuple[FamilyParameter, ...]
    distribution: Callable[..., Variable]


def _size(title: str, meaning: str, start: tuple[float, float]) -> FamilyParameter:
    return FamilyParameter(title, meaning, 1e-6, 1e9, 0, start)


def _binomial(x: Floats, chance: float) -> Floats:
    rest = x[::-1]
    return np.asarray(
        xlogy(x, chance) + xlog1py(rest, -chance) - log_factorial(x) - log_factorial(rest)
    )


def _poisson(x: Floats, mean: float) -> Floats:
    return np.asarray(xlogy(x, mean) - log_factorial(x))


def _zipf(x: Floats, exponent: float) -> Floats:
    return -exponent * np.log1p(x)


def _normal(x: Floats, centre: float, spread: float) -> Floats:
    # By symmetry every bin is taken in the lower tail, where the two ends do not cancel.
    middle, half = -np.abs((x + 0.5) / len(x) - centre) / spread, 0.5 / len(x) / spread
    upper = log_ndtr(middle + half)
    return np.asarray(upper + np.log(-np.expm1(log_ndtr(middle - half) - upper)))


def _dirichlet(x: Floats, concentration: float, seed: float) -> Floats:
    # NumPy promises that RandomState never changes its stream, and old links depend on that.
    draws = np.random.RandomState(int(seed)).standard_gamma(concentration, len(x))
    return np.log(np.maximum(draws, 1e-300))


_CHANCE = FamilyParameter("chance", "Of a success in each of k − 1 trials.", 0, 1, 0.01, (0.4, 0.6))
_RATE = FamilyParameter(
    "rate", "The mean count, before the tail past k − 1 is cut off.", 0, 100, 0.1, (3, 5)
)
_EXPONENT = FamilyParameter(
    "exponent", "Rank r has a weight of r to minus this.", 0, 4, 0.05, (1.5, 0.7)
)
_CENTRE = FamilyParameter("centre", "The k equal bins cover 0 to 1.", 0, 1, 0.01, (0.4, 0.6))
_SPREAD = FamilyParameter("spread", "The standard deviation.", 0.01, 1, 0.01, (0.15, 0.2))
_MEAN = FamilyParameter("mean", "In your own units.", -1e9, 1e9, 0, (100, 110))
_SD = _size("SD", "The standard deviation, in the same units.", (15, 15))
_WAIT = _size("mean", "In your own units, such as days of waiting.", (10, 30))
_MEDIAN = _size("median", "In your own units, such as a yearly income.", (30_000, 45_000))
_LOG_SD = FamilyParameter(
    "log SD", "The standard deviation of the natural logarithm.", 0.001, 5, 0, (0.6, 0.6)
)
_EVENNESS = FamilyParameter(
    "evenness", "The concentration: small is spiky.", 0.05, 10, 0.05, (1, 1)
)
_SEED = FamilyParameter("seed", "Each seed gives another draw.", 0, 100, 1, (0, 1))

FAMILIES: dict[str, Family | ContinuousFamily] = {
    "binomial": Family("Binomial", 0, (_CHANCE,), _binomial),
    "poisson": Family("Poisson", 0, (_RATE,), _poisson),
    "zipf": Family("Zipf", 1, (_EXPONENT,), _zipf),
    "normal": Family("Discretised normal", 1, (_CENTRE, _SPREAD), _normal),
    "gaussian": ContinuousFamily("Normal, in real units", (_MEAN, _SD), normal),
    "exponential": ContinuousFamily("Exponential, in real units", (_WAIT,), exponential),
    "lognormal": ContinuousFamily("Log-normal, in real units", (_MEDIAN, _LOG_SD), lognormal),
    "dirichlet": Family("Random (Dirichlet)", 1, (_EVENNESS, _SEED), _dirichlet),
}


def family_pair(
    name: str, size: int, first: Sequence[float], second: Sequence[float]
) -> Hypotheses:
    """Return two members of a family, given the parameters of each.

    >>> family_pair("binomial", 3, [0.5], [0.1]).p1.round(2).tolist()
    [0.81, 0.18, 0.01]
    """
    family = FAMILIES[name]
    check_family_size(family, size)
    for values in (first, second):
        check_parameters(family, values)
    if isinstance(family, ContinuousFamily):
        return on_round_cells(family.distribution(*first), family.distribution(*second), size)
    pair = []
    for values in (first, second):
        logs = family.log_weights(np.arange(float(size)), *values)
        weights = np.exp(logs - logs.max())
        pair.append(weights / weights.sum())
    labels = Numbered(range(family.first_label, family.first_label + size))
    return make_hypotheses(pair[0], pair[1], labels)


def check_family_size(family: Family | ContinuousFamily, size: int) -> None:
    """Refuse a number of answers, or of cells, that is out of range."""
    check_size(size, LIMITS.symbols)
    if isinstance(family, ContinuousFamily) and size not in CELL_COUNTS:
        raise InputError(
            f"The number of cells must be from {CELL_COUNTS[0]} to {CELL_COUNTS[-1]:,}."
        )


def check_parameters(family: Family | ContinuousFamily, values: Sequence[float]) -> None:
    """Refuse values that are too few, too many or out of range."""
    if len(values) != len(family.parameters):
        wanted = " and ".join(parameter.title for parameter in family.parameters)
        raise InputError(f"{family.title} takes its {wanted}, not {len(values)} numbers.")
    for parameter, value in zip(family.parameters, values, strict=True):
        is_fractional = parameter.step == 1 and value % 1
        if is_fractional or not parameter.minimum <= value <= parameter.maximum:
            kind = "a whole number" if parameter.step == 1 else "a number"
            raise InputError(
                f"The {parameter.title} must be {kind} from {parameter.minimum:g} to "
                f"{parameter.maximum:g}, not {quote(value)}."
            )
