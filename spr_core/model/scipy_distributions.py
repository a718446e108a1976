"""SciPy's frozen distributions and its newer random variables, as the library's own variables."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Protocol

import numpy as np

from spr_core.model.discrete import Lattice, Listed
from spr_core.model.rough_quantiles import rough_quantiles
from spr_core.model.variable import Function, Variable
from spr_core.support.arrays import Floats
from spr_core.support.errors import InputError, TimeLimitError, quote
from spr_core.support.progress import pulse

MAX_SECONDS = 10  # of processor time, in the functions of one distribution
OWN_BINS = "Give the masses of bins of your own, as in np.diff(distribution.cdf(edges))."
_BATCH_SECONDS = 0.25
_MAX_NOISE = 1e-3


class Distribution(Protocol):
    """What a caller may pass: `scipy.stats.norm(0, 1)`, `scipy.stats.Normal()` and the like."""

    @property
    def cdf(self) -> Any: ...


@dataclass
class _Guard:
    """Turns a failure of one distribution's functions, or their slowness, into an InputError."""

    name: str
    spent: float = 0.0

    def call(self, function: Callable[..., Any], *arguments: object) -> Any:
        if self.spent > MAX_SECONDS:
            raise TimeLimitError(
                f"SciPy takes more than {MAX_SECONDS} seconds to compute {self.name} on fine "
                f"cells. {OWN_BINS}"
            )
        pulse()
        started = time.thread_time()
        try:
            return function(*arguments)
        except (ArithmeticError, MemoryError, RuntimeError, TypeError, ValueError) as error:
            raise InputError(
                f"SciPy could not compute {self.name} at all likely values "
                f"({quote(error, 120)}). {OWN_BINS}"
            ) from error
        finally:
            self.spent += time.thread_time() - started

    def __call__(self, function: Function) -> Function:
        """Return the function, computed in batches that grow for as long as they are quick."""

        def in_batches(points: Floats) -> Floats:
            flat, values = points.ravel(), np.empty(points.size)
            start, size = 0, 32
            while start < len(flat):
                before, batch = self.spent, slice(start, start + size)
                values[batch] = self.call(function, flat[batch])
                growth = _BATCH_SECONDS / max(self.spent - before, _BATCH_SECONDS / 32)
                start, size = start + size, math.ceil(size * growth)
            return values.reshape(points.shape)

        return in_batches


def as_variable(given: Any, name: str) -> Variable | Lattice | Listed:
    """Check a SciPy distribution, and gather its functions.

    Raises:
        InputError: It is not one distribution of one number, with valid parameters.
    """
    is_classic, guard = hasattr(given, "ppf"), _Guard(name)
    if isinstance(given, type) or getattr(given, "numargs", None):
        raise InputError(
            f"{name} is a family of distributions. Give its parameters, as in "
            "scipy.stats.poisson(3) or scipy.stats.Normal(mu=100, sigma=15)."
        )
    if not (is_classic or hasattr(given, "icdf")):
        raise InputError(
            f"{name} must be the distribution of one number, with a quantile function."
        )
    low, high = guard.call(given.support)
    is_classic_discrete = is_classic and not hasattr(given, "pdf")
    probe = given.pmf if is_classic_discrete else given.ppf if is_classic else given.icdf
    at_half = guard.call(probe, 0.5)
    if np.ndim(at_half):
        raise InputError(f"{name} has arrays for parameters. Give one distribution.")
    if not (np.isfinite(at_half) and low <= high):
        raise InputError(f"{name} has parameters that SciPy does not allow, such as a scale of 0.")
    support = float(low), float(high)
    # A newer random variable has both `pdf` and `pmf`, and its `pdf` is infinite on an atom.
    is_atom = not is_classic and hasattr(given, "pmf") and given.pdf(at_half) == math.inf
    if is_classic_discrete or (is_atom and guard.call(given.pmf, at_half) > 0):
        return _discrete(given, support, guard)
    return _continuous(given, support, guard)


def _continuous(given: Any, support: tuple[float, float], guard: _Guard) -> Variable:
    is_classic = hasattr(given, "ppf")
    methods = ("cdf", "sf", "ppf", "isf") if is_classic else ("cdf", "ccdf", "icdf", "iccdf")
    cdf, survival, quantile, upper_quantile = (guard(getattr(given, name)) for name in methods)
    family = getattr(given, "dist", given)
    # `_ppf` is the method that SciPy documents for a subclass to override with a formula.
    is_searched = is_classic and sum("_ppf" in vars(each) for each in type(family).__mro__) == 1
    if is_searched:
        quantile = partial(rough_quantiles, cdf, quantile, support[0])
        upper_quantile = partial(rough_quantiles, survival, upper_quantile, support[1])
    is_costly = is_searched or getattr(family, "name", "") == "skewnorm"  # it integrates one tail
    functions = cdf, survival, quantile, upper_quantile, guard(given.pdf), guard(given.logpdf)
    return Variable(*functions, support, is_costly)


def _discrete(given: Any, support: tuple[float, float], guard: _Guard) -> Lattice | Listed:
    family = getattr(given, "dist", given)
    if hasattr(family, "xk"):
        values = family.xk + _without_loc(given)[1]
        return Listed(np.asarray(values, dtype=float), np.asarray(family.pk, dtype=float))
    # A `pmf` is 0 wherever subtracting a fractional `loc` leaves no exact whole number.
    whole, shift = _without_loc(given)
    low, high = map(float, whole.support()) if shift else support
    mean = math.nan if high - low < 2**12 else float(guard.call(whole.mean))
    centre = round(mean) if low <= mean <= high and math.isfinite(mean) else min(max(0, low), high)
    log_chance = guard(whole.logpmf)
    found = Lattice(guard(whole.pmf), log_chance, (low, high), float(centre), shift)
    if found.excess > 1e-9:  # a `pmf` that raises 1 − p to a huge power loses digits
        by_logs = replace(found, chance=lambda k: np.exp(log_chance(k)))
        found = by_logs if by_logs.excess < found.excess / 10 else found
    if not found.noise <= _MAX_NOISE:
        raise InputError(
            f"SciPy computes the probabilities of {guard.name} to fewer than three digits at such "
            "large values. Give a continuous distribution in its place, such as the normal."
        )
    return found


def _without_loc(given: Any) -> tuple[Any, float]:
    """Return a discrete distribution as it was before its `loc` moved it, and that `loc`."""
    if not hasattr(given, "dist"):
        return given, 0.0
    count, named = len(given.dist.shapes.split(",")) if given.dist.shapes else 0, dict(given.kwds)
    loc = named.pop("loc", given.args[count] if len(given.args) > count else 0)
    return (given.dist(*given.args[:count], **named) if loc else given), float(loc)
