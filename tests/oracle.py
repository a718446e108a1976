"""Right answers that share no code with spr_core: definitions and enumeration at 120 digits."""

import json
from fractions import Fraction
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest
from mpmath import mp, mpf

mp.dps = 120

ROOT = Path(__file__).parent.parent
PAPER = ([0.04, 0.09, 0.22, 0.47, 0.18], [0.25, 0.49, 0.13, 0.10, 0.03])
OBJECTIVES = [
    *("kl", "reverse-kl", "hellinger", "chi2", "js", "tv", "hockey-stick:1.5", "lr:2", "lr:inf"),
    *(f"renyi:{order}" for order in (0.001, 0.3, 0.5, 0.9999999, 1, 1.0000001, 2, 20, 100)),
    *(f"fisher:{share}" for share in (0, 1e-9, 0.3, 1)),
]
KINDS = ["plain", "zeros", "ties", "tiny", "close", "apart", "steep"]


def cases_in(name, kind=None):
    """Return a file's cases, or those of one kind. Finding none is a fault of the test."""
    lines = (ROOT / "tests" / "cases" / name).read_text("utf-8").splitlines()
    cases = [case for case in map(json.loads, lines) if kind in (None, case.get("kind"))]
    assert cases, f"{name} has no case of the kind {kind}"
    return cases


def hard_pair(kind, size, rng):
    """Draw weights with one of the traits that trouble floating point."""
    p0, p1 = rng.dirichlet(np.full(size, rng.choice([0.3, 1, 5])), 2) + 1e-30
    if kind == "zeros":
        p0[1:] *= rng.random(size - 1) < 0.6
        p1[:-1] *= rng.random(size - 1) < 0.6
    elif kind == "ties":
        p0, p1 = rng.integers(1, 5, (2, size)) * rng.integers(1, 4, size).astype(float)
    elif kind == "tiny":
        for weights in (p0, p1):
            weights[2:] *= 10.0 ** -rng.choice([0, 0, 9, 15, 22, 30, 270], size)[2:]
    elif kind == "close":
        p1 = p0 * (1 + rng.normal(size=size) * 10.0 ** -rng.integers(3, 11))
    elif kind == "apart":
        p0[: size // 2] *= 10.0 ** -rng.uniform(8, 24, size // 2)
        p1[size // 2 :] *= 10.0 ** -rng.uniform(8, 24, size - size // 2)
    elif kind == "steep":
        p0, p1 = np.exp(rng.normal(size=(2, size)) * 8)
    return p0, p1


def any_epsilon(rng):
    return float(rng.choice([1e-9, 1e-4, 38, 50, *rng.uniform(0, 10, 4), *rng.uniform(10, 50, 2)]))


def distribution(weights):
    total = sum(mpf(float(weight)) for weight in weights)
    return [mpf(float(weight)) / total for weight in weights]


def chernoff(pairs):
    """Bisect on the derivative in α of Σ M0^α·M1^(1−α), which is convex."""
    terms = [(b, mp.log(a / b)) for a, b in pairs]
    low, high = mpf(0), mpf(1)
    for _ in range(26):
        order = (low + high) / 2
        slope = sum(b * x * mp.exp(order * x) for b, x in terms)
        low, high = (low, order) if slope > 0 else (order, high)
    return -mp.log(sum(b * mp.exp(order * x) for b, x in terms))


def divergence(m0, m1, objective):
    """Measure two positive distributions straight from the definition."""
    name, _, argument = objective.partition(":")
    x = mpf(float(argument or "nan"))
    pairs = list(zip(m0, m1, strict=True))
    if name == "kl" or (name == "renyi" and x == 1):
        return sum(a * mp.log(a / b) for a, b in pairs)
    if name == "chernoff":
        return chernoff(pairs)
    if name == "js":
        return sum(a * mp.log(2 * a / (a + b)) + b * mp.log(2 * b / (a + b)) for a, b in pairs) / 2
    if name == "lr":
        gaps = [abs(a - b) for a, b in pairs]
        return max(gaps) if x == mp.inf else sum(gap**x for gap in gaps) ** (1 / x)
    return {
        "reverse-kl": lambda: sum(b * mp.log(b / a) for a, b in pairs),
        "hellinger": lambda: 1 - sum(mp.sqrt(a * b) for a, b in pairs),
        "chi2": lambda: sum((a - b) ** 2 / b for a, b in pairs),
        "fisher": lambda: sum((a - b) ** 2 / ((1 - x) * a + x * b) for a, b in pairs),
        "tv": lambda: sum(abs(a - b) for a, b in pairs) / 2,
        "hockey-stick": lambda: sum(max(a - x * b, 0) for a, b in pairs),
        "renyi": lambda: mp.log(sum(a**x * b ** (1 - x) for a, b in pairs)) / (x - 1),
    }[name]()


def partition_value(p0, p1, epsilon, objective, blocks):
    expm1_eps = mp.expm1(mpf(epsilon))
    reports = [
        [
            (1 + expm1_eps * sum(p[int(i)] for i in block)) / (expm1_eps + len(blocks))
            for block in blocks
        ]
        for p in (distribution(p0), distribution(p1))
    ]
    value = float(divergence(*reports, objective))
    return value if value > 1e-100 else 0.0


def brute_force(p0, p1, epsilon, objective, budget=None):
    """Score every partition of the sorted symbols into contiguous blocks."""
    shares = [Fraction(a) / ((Fraction(a) + Fraction(b)) or 1) for a, b in zip(p0, p1, strict=True)]
    order = sorted(range(len(shares)), key=shares.__getitem__)
    return max(
        partition_value(
            p0, p1, epsilon, objective, [order[a:b] for a, b in pairwise((0, *cuts, len(order)))]
        )
        for count in range(min(budget or len(order), len(order)))
        for cuts in combinations(range(1, len(order)), count)
    )


def matrix_value(matrix, p0, p1, objective):
    reports = (distribution(np.asarray(p, float) @ matrix) for p in (p0, p1))
    return float(divergence(*reports, objective))


def random_mechanism(symbols, outputs, epsilon, rng):
    """Draw a matrix, and blend it with its mean row until it is only just ε-LDP."""
    matrix = rng.dirichlet(np.full(outputs, 0.2), symbols) + 1e-12
    matrix /= matrix.sum(axis=1, keepdims=True)
    mean, limit = matrix.mean(axis=0), np.exp(epsilon)
    excess = np.maximum(matrix.max(axis=0) - limit * matrix.min(axis=0), 0)
    blend = (excess / (excess + (limit - 1) * mean)).max()
    return (1 - blend) * matrix + blend * mean


def close(expected, rel=1e-9):
    """Compare by relative error alone: pytest's default would accept any tiny value."""
    return pytest.approx(expected, rel=rel, abs=0)
