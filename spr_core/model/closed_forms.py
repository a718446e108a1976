"""The continuous distributions of the built-in families, which need no SciPy."""

import math

import numpy as np

from spr_core.model.variable import Function, Variable
from spr_core.support.arrays import Floats
from spr_core.support.special import LOG_SQRT_2PI, ndtr, ndtri


def _continuous(
    cdf: Function,
    survival: Function,
    quantile: Function,
    upper_quantile: Function,
    log_density: Function,
    least: float,
) -> Variable:
    def density(x: Floats) -> Floats:
        return np.exp(log_density(x))

    functions = cdf, survival, quantile, upper_quantile, density, log_density
    return Variable(*functions, (least, math.inf))


def normal(mean: float, sd: float) -> Variable:
    """Return the normal distribution."""
    return _continuous(
        lambda x: ndtr((x - mean) / sd),
        lambda x: ndtr((mean - x) / sd),
        lambda level: mean + sd * ndtri(level),
        lambda level: mean - sd * ndtri(level),
        lambda x: -(((x - mean) / sd) ** 2) / 2 - LOG_SQRT_2PI - math.log(sd),
        -math.inf,
    )


def exponential(mean: float) -> Variable:
    """Return the exponential distribution."""
    return _continuous(
        lambda x: -np.expm1(-x.clip(0) / mean),
        lambda x: np.exp(-x.clip(0) / mean),
        lambda level: -mean * np.log1p(-level),
        lambda level: -mean * np.log(level),
        lambda x: np.where(x < 0, -np.inf, -x / mean - math.log(mean)),
        0.0,
    )


def lognormal(median: float, log_sd: float) -> Variable:
    """Return the distribution whose natural logarithm is normal."""
    logs = normal(0, log_sd)

    def log_of(x: Floats) -> Floats:
        return np.log(np.maximum(x, 0) / median)

    return _continuous(
        lambda x: logs.cdf(log_of(x)),
        lambda x: logs.survival(log_of(x)),
        lambda level: median * np.exp(logs.quantile(level)),
        lambda level: median * np.exp(logs.upper_quantile(level)),
        lambda x: np.where(x > 0, logs.log_density(log_of(x)) - np.log(x), -np.inf),
        0.0,
    )
