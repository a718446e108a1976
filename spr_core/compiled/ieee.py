"""The kernel's `math`, for the interpreter.

Compiled code gives infinity or NaN where Python raises an error. These call the same C library,
so that the two agree bit for bit, and return NumPy scalars, whose arithmetic never raises either.
"""

import math
from collections.abc import Callable
from math import frexp, inf

import numpy as np

__all__ = ["copysign", "exp", "expm1", "frexp", "inf", "log", "log1p", "sqrt"]


def _total(function: Callable[..., float], fallback: np.ufunc) -> Callable[..., float]:
    def call(*arguments: float) -> float:
        try:
            return np.float64(function(*arguments))
        except (ValueError, OverflowError):
            return np.float64(fallback(*arguments))

    return call


copysign = _total(math.copysign, np.copysign)
exp = _total(math.exp, np.exp)
expm1 = _total(math.expm1, np.expm1)
log = _total(math.log, np.log)
log1p = _total(math.log1p, np.log1p)
sqrt = _total(math.sqrt, np.sqrt)
