"""The optimum over all 2^k staircase columns (Kairouz, Oh and Viswanath, 2016), on HiGHS."""

from __future__ import annotations

import math

import numpy as np

from spr_core.compare.frequency_oracles import all_sets
from spr_core.model.alphabet import Masses, sort_symbols
from spr_core.objectives.catalogue import parse_objective
from spr_core.support.checks import check_epsilon
from spr_core.support.errors import InputError
from spr_core.support.labels import Weights
from spr_core.support.limits import LIMITS


def linear_program_value(p0: Weights, p1: Weights, epsilon: float, objective: str = "kl") -> float:
    """Return the optimum with any number of outputs, assuming nothing about sorting or blocks.

    Args:
        p0: Counts or probabilities of each symbol under the first hypothesis.
        p1: The same under the second. Two pandas Series or two dicts are paired by label.
        epsilon: The privacy level, from 0 to 50.
        objective: What to maximise, as in `solve`, but not `chernoff`.

    Returns:
        The value of the linear program over all 2^k staircase columns.

    Raises:
        InputError: There are more than 14 symbols, or an argument of `solve` is bad.

    >>> round(linear_program_value([4, 9, 22, 47, 18], [25, 49, 13, 10, 3], epsilon=2), 6)
    0.456257
    """
    from scipy.optimize import linprog  # noqa: PLC0415 (half a second that few callers need)

    expm1_eps = math.expm1(check_epsilon(epsilon))
    divergence = parse_objective(objective).divergence
    alphabet = sort_symbols(p0, p1)
    size = alphabet.symbols
    if size > LIMITS.program_symbols:
        raise InputError(
            f"The linear program has 2^k columns and is limited to {LIMITS.program_symbols} "
            f"answers, not {size:,}. Use solve, which gives the same value."
        )
    if expm1_eps == 0 or alphabet.classes == 1:
        return 0.0
    # The empty high set is left out: the full one gives the same constant column.
    high = all_sets(size)[:, 1:]
    columns = Masses(*(part @ high for part in alphabet.masses)).lifted(expm1_eps)
    scores = divergence.column_scores(columns, alphabet, expm1_eps)
    # Rows sum to 1 when all are equally often high and the first sums to 1. Written that way,
    # the constraints stay well conditioned at any ε.
    rows = np.vstack([(1 + expm1_eps * high[0]) / (1 + expm1_eps), high[1:] - high[0]])
    result = linprog(
        -scores / (np.abs(scores).max() or 1.0),
        A_eq=rows,
        b_eq=np.eye(size)[0],
        method="highs-ds",
        options={"dual_feasibility_tolerance": 1e-10, "primal_feasibility_tolerance": 1e-10},
    )
    if result.x is None:
        raise ArithmeticError(f"HiGHS did not solve the linear program: {result.message}")
    used = result.x > 1e-12
    # HiGHS leaves more rounding in the weights in some versions, and one correction removes it.
    weights, basis = result.x[used], rows[:, used]
    weights += np.linalg.lstsq(basis, np.eye(size)[0] - basis @ weights)[0]
    weights /= weights @ (1 + expm1_eps * high[0, used])
    return divergence.ceiling(Masses(*(part[used] * weights for part in columns)))
