"""What one output adds to each smooth divergence: v·f(u/v), and the tangents of f.

Every function takes gap = u − v as well as u and v, because the caller knows it to more digits
than a subtraction would give. Each f but the plain power is centred, so f(1) = f′(1) = 0 and no
two outputs cancel.

A *tilt* is (u − v)/min(u, v). It rises with the ratio u/v, and unlike the ratio or the ratio
minus 1 it keeps its digits near 0, near 1 and near infinity.
"""

import math
from enum import IntEnum

import numpy as np

from spr_core.compiled.jit import compiled, inlined
from spr_core.support.arrays import Floats


class ScoreKind(IntEnum):
    """The functions f that are compiled into the search."""

    KL = 0
    REVERSE_KL = 1
    HELLINGER = 2
    CHI2 = 3
    JENSEN_SHANNON = 4
    FISHER = 5
    CENTRED_POWER = 6
    PLAIN_POWER = 7
    # 2·(order α) − (order α − h) of each kind of power below 1, as Chernoff's bound needs.
    CENTRED_SECANT = 8
    PLAIN_SECANT = 9


# A plain tuple, because Numba takes longer to recognise any other type than to run a small search.
Score = tuple[int, float, float]


def make_score(kind: ScoreKind, order: float = 0.0, shift: float = 0.0) -> Score:
    """Pack a score for the kernel.

    `order` is α for a power and θ for Fisher information. `shift` is the log-ratio by which a
    plain power ±t^α is scaled down so that it stays finite, or the step h of a secant.
    """
    return ScoreKind(kind).value, order, shift


@inlined
def _is_secant(score: Score) -> bool:
    return score[0] == ScoreKind.CENTRED_SECANT or score[0] == ScoreKind.PLAIN_SECANT


@inlined
def _log_ratio(u: float, v: float, gap: float) -> float:
    if abs(gap) < 0.5 * v:
        return math.log1p(gap / v)
    ratio = u / v
    return math.log(ratio) if 1e-300 < ratio < 1e300 else math.log(u) - math.log(v)


@inlined
def _entropy(u: float, v: float, gap: float) -> float:
    """Return u·log(u/v) − u + v."""
    if abs(gap) < 0.08 * (u + v):
        # log(u/v) = 2·atanh(z), whose leading term cancels on paper instead of in the machine.
        z = gap / (u + v)
        y = z * z
        tail = 1 / 9 + y * (1 / 11 + y * (1 / 13 + y / 15))
        return z * (gap + 2 * u * y * (1 / 3 + y * (1 / 5 + y * (1 / 7 + y * tail))))
    ratio = u / v
    if 1e-300 < ratio < 1e300:
        return u * math.log(ratio) - gap
    return v if u == 0 else u * (math.log(u) - math.log(v)) - gap


@inlined
def _bend(order: float, x: float) -> float:
    """Return (e^(order·x) − 1)/order − x."""
    y = order * x
    if abs(y) > 0.1:
        return math.expm1(y) / order - x
    series = 1.0
    for n in range(11, 2, -1):
        series = 1 + y * (1 / n) * series
    return 0.5 * x * y * series


@inlined
def _centred_power(order: float, u: float, v: float, gap: float) -> float:
    """Score with f(t) = (t^α − 1 − α(t − 1))/(α(α − 1)), which stays precise near α = 0 and 1."""
    if u == 0:
        return v / order
    if v == 0:
        return u / (1 - order) if order < 1 else math.inf
    if order > 0.5:  # swapping the hypotheses turns the order α into 1 − α
        order, u, v, gap = 1 - order, v, u, -gap
    return (_entropy(v, u, -gap) - v * _bend(order, _log_ratio(u, v, gap))) / (1 - order)


@inlined
def _secant_parts(score: Score) -> tuple[Score, float, Score, float]:
    """Return the two powers of a secant, each with its factor."""
    kind, order, step = score
    before = order - step
    if kind == ScoreKind.PLAIN_SECANT:
        return (
            (ScoreKind.PLAIN_POWER.value, order, 0.0),
            2.0,
            (ScoreKind.PLAIN_POWER.value, before, 0.0),
            -1.0,
        )
    near, far = 2 * order * (1 - order), -before * (1 - before)
    return (
        (ScoreKind.CENTRED_POWER.value, order, 0.0),
        near,
        (ScoreKind.CENTRED_POWER.value, before, 0.0),
        far,
    )


@compiled
def _other_score(score: Score, u: float, v: float, gap: float) -> float:
    if not _is_secant(score):
        return _simple_score(score, u, v, gap)
    near, a, far, b = _secant_parts(score)
    return a * _simple_score(near, u, v, gap) + b * _simple_score(far, u, v, gap)


@compiled
def _simple_score(score: Score, u: float, v: float, gap: float) -> float:
    kind, order, shift = score
    if kind == ScoreKind.REVERSE_KL:
        return _entropy(v, u, -gap)
    if kind == ScoreKind.HELLINGER:
        root_gap = gap / (math.sqrt(u) + math.sqrt(v))
        return 0.5 * (root_gap * root_gap)
    if kind == ScoreKind.CHI2:
        return gap * (gap / v)
    if kind == ScoreKind.JENSEN_SHANNON:
        return 0.25 * (_entropy(2 * u, u + v, gap) + _entropy(2 * v, u + v, -gap))
    if kind == ScoreKind.CENTRED_POWER:
        return _centred_power(order, u, v, gap)
    if kind == ScoreKind.FISHER:
        return gap * (gap / ((1 - order) * u + order * v))
    if kind == ScoreKind.PLAIN_POWER:
        return math.copysign(v * math.exp(order * (math.log(u / v) - shift)), order - 1)
    raise ValueError("Unknown kind of score.")


@inlined
def output_score(score: Score, u: float, v: float, gap: float) -> float:
    """Return v·f(u/v). Only KL is inlined, which keeps the kernel small and quick to compile."""
    return _entropy(u, v, gap) if score[0] == ScoreKind.KL else _other_score(score, u, v, gap)


@compiled
def output_scores(score: Score, u: Floats, v: Floats, gap: Floats) -> Floats:
    """Score many outputs. One that never occurs scores 0."""
    scores = np.zeros(len(u))
    for i in range(len(u)):
        if u[i] > 0 or v[i] > 0:
            scores[i] = output_score(score, u[i], v[i], gap[i])
    return scores


@compiled
def tangent(score: Score, tilt: float) -> tuple[float, float]:
    """Return (a, b) such that the tangent at this tilt scores a·min(u, v) + b·|u − v|.

    That holds for blocks on the tilt's own side of ratio 1, which are the only ones clamped to
    it. b is the derivative of v·f(u/v) in the larger of u and v.
    """
    if not _is_secant(score):
        return _simple_tangent(score, tilt)
    near, a, far, b = _secant_parts(score)
    first, second = _simple_tangent(near, tilt), _simple_tangent(far, tilt)
    return a * first[0] + b * second[0], a * first[1] + b * second[1]


@compiled
def _simple_tangent(score: Score, tilt: float) -> tuple[float, float]:
    kind, order, shift = score
    step = abs(tilt)
    large = 1 + step
    if kind == ScoreKind.HELLINGER:
        slope = 0.5 * step / (large + math.sqrt(large))
    elif kind == ScoreKind.CHI2:
        slope = 2 * step if tilt > 0 else step / large * (1 + 1 / large)
    elif kind == ScoreKind.JENSEN_SHANNON:
        slope = 0.5 * math.log1p(step / (2 + step))
    elif kind == ScoreKind.FISHER:
        mixed = 1 + (1 - order if tilt > 0 else order) * step
        return -(step / mixed) * (step / mixed), step / mixed * (1 + 1 / mixed)
    elif kind in (ScoreKind.KL.value, ScoreKind.REVERSE_KL.value):
        slope = math.log1p(step) if (tilt > 0) == (kind == ScoreKind.KL) else step / large
    elif kind in (ScoreKind.CENTRED_POWER.value, ScoreKind.PLAIN_POWER.value):
        power, log_large = (order - 1 if tilt > 0 else -order), math.log1p(step)
        if kind == ScoreKind.CENTRED_POWER:
            exponent = power * log_large
            slope = log_large * (math.expm1(exponent) / exponent if exponent else 1.0)
        else:
            # Both derivatives in closed form: value − slope·step would cancel at a small value.
            scale = math.copysign(math.exp(power * log_large - order * shift), order - 1)
            return scale * (1 + power - power * large), scale * (1 + power)
    else:
        raise ValueError("Unknown kind of score.")
    u, v = (large, 1.0) if tilt > 0 else (1.0, large)
    return output_score(score, u, v, tilt) - slope * step, slope
