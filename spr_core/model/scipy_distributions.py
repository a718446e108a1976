"""SciPy's frozen distributions and its newer random variables, behind one interface."""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np

from spr_core.model.variable import Variable
from spr_core.support.errors import InputError


class Distribution(Protocol):
    """What a caller may pass: `scipy.stats.norm(0, 1)`, `scipy.stats.Normal()` and the like."""

    @property
    def cdf(self) -> Any: ...


def as_variable(given: Any, name: str) -> Variable:
    """Check a SciPy distribution, and gather its functions.

    Raises:
        InputError: It is not one distribution of one number, with valid parameters.
    """
    is_classic = hasattr(given, "ppf")
    if isinstance(given, type) or getattr(given, "numargs", None):
        raise InputError(
            f"{name} is a family of distributions. Give its parameters, as in "
            "scipy.stats.poisson(3) or scipy.stats.Normal(mu=100, sigma=15)."
        )
    if not (is_classic or hasattr(given, "icdf")):
        raise InputError(
            f"{name} must be the distribution of one number, with a quantile function."
        )
    methods = ("cdf", "sf", "ppf", "isf") if is_classic else ("cdf", "ccdf", "icdf", "iccdf")
    cdf, survival, quantile, upper_quantile = (getattr(given, method) for method in methods)
    median = quantile(0.5)
    if np.ndim(median):
        raise InputError(f"{name} has arrays for parameters. Give one distribution.")
    if not np.isfinite(median):
        raise InputError(f"{name} has parameters that SciPy does not allow, such as a scale of 0.")
    low, high = map(float, given.support())
    # A newer random variable has both `pdf` and `pmf`, and its `pdf` is infinite on an atom.
    has_density = hasattr(given, "pdf") and given.pdf(median) < np.inf
    is_discrete = not has_density and hasattr(given, "pmf") and bool(given.pmf(median) > 0)
    densities = (given.pmf, given.logpmf) if is_discrete else (given.pdf, given.logpdf)
    listed = getattr(getattr(given, "dist", given), "xk", None)
    listed = None if listed is None else listed + (low - listed[0])
    functions = cdf, survival, quantile, upper_quantile, *densities
    return Variable(*functions, (low, high), is_discrete, listed)
