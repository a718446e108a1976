from decimal import ROUND_CEILING, Context, Decimal
from itertools import permutations, product

import numpy as np
import pytest
from mpmath import mpf

from spr_core import InputError, solve, utility_curve
from spr_core.design.tolerance import least_favourable, meeting_text, meeting_tolerance
from spr_core.model.alphabet import sort_symbols
from tests import oracle
from tests.oracle import KINDS, any_epsilon, cases_in, close, hard_pair

DRINKING = [94, 51, 45, 14, 4], [57, 34, 35, 37, 24]


def huber_pair(p0, p1, tolerance):
    """Solve Huber's two equations by bisection, at 120 digits."""
    p0, p1, tolerance = oracle.distribution(p0), oracle.distribution(p1), mpf(tolerance)

    def moved(more, less):
        low, high = mpf(1), 1 / tolerance
        for _ in range(200):
            clip = (low + high) / 2
            parts = [max(a - clip * b, 0) / (1 + clip) for a, b in zip(more, less, strict=True)]
            low, high = (clip, high) if sum(parts) > tolerance else (low, clip)
        return np.array(parts)

    shift = moved(p1, p0) - moved(p0, p1)
    return (np.array(p0) + shift).astype(float), (np.array(p1) - shift).astype(float)


def ball_vertices(p, tolerance):
    """Take δ from the symbols in each possible order, and give it all to the last."""
    found = set()
    for *givers, taker in permutations(range(len(p))):
        q, left = p.copy(), tolerance
        for giver in givers:
            taken = min(left, q[giver])
            q[giver], q[taker], left = q[giver] - taken, q[taker] + taken, left - taken
        found.add(tuple(q.round(14)))
    return found


def test_the_reference_designs():
    cases = cases_in("designs.jsonl")
    assert len(cases) > 30
    for case in cases:
        arguments = {name: case[name] for name in case.keys() - {"kind", "value"}}
        assert solve(**arguments).value == pytest.approx(case["value"], 1e-7, 1e-15), case


def test_the_printed_tolerance_is_the_least_of_four_digits_at_which_nothing_is_guaranteed():
    rng = np.random.default_rng(0)
    for total in (100, 1000, 7, 10**13) * 20:
        pair = rng.multinomial(total, [0.2, 0.3, 0.5], 2)
        if half := Decimal(int(np.abs(pair[0] - pair[1]).sum())) / (4 * total):
            printed = meeting_text(sort_symbols(*pair / total))
            assert Decimal(printed) == Context(4, ROUND_CEILING).plus(half)
            assert solve(*pair, 2, tolerance=float(printed)).value == 0


def test_it_is_the_plain_optimum_of_hubers_pair():
    rng = np.random.default_rng(0)
    for kind in [kind for kind in KINDS if kind != "close"] * 8:
        pair = hard_pair(kind, rng.integers(2, 7), rng)
        alphabet = sort_symbols(*pair)
        tolerance = meeting_tolerance(alphabet) * rng.choice([1e-9, 0.1, 0.5, 0.99])
        if tolerance < 1e-14:
            continue
        worst = huber_pair(*pair, tolerance)
        masses = least_favourable(alphabet, tolerance).masses
        assert np.array(masses[:2]) == pytest.approx(np.array(worst), 1e-9, 1e-300)
        settings = any_epsilon(rng), rng.choice(["kl", "chi2", "hellinger", "fisher:0.2"])
        assert solve(*pair, *settings, 3, tolerance).value == close(
            oracle.brute_force(*worst, *settings, 3), 1e-8
        )


@pytest.mark.parametrize("objective", ["kl", "chi2", "tv", "renyi:0.5"])
def test_no_pair_in_the_balls_does_worse_than_the_guarantee(objective):
    rng = np.random.default_rng(1)
    for epsilon in (0.5, 2, 4, 9):
        p0, p1 = rng.dirichlet(np.ones(4), 2)
        tolerance = np.abs(p0 - p1).sum() / 4 * rng.uniform(0.02, 0.5)
        best = solve(p0, p1, epsilon, objective, tolerance=tolerance)
        balls = [np.array(list(ball_vertices(p, tolerance))) @ best.matrix for p in (p0, p1)]
        # Every tail of the reports is at least as far apart as in the worst case.
        assert (balls[0].cumsum(axis=1) <= best.m0.cumsum() + 1e-12).all()
        assert (balls[1].cumsum(axis=1) >= best.m1.cumsum() - 1e-12).all()
        assert (np.diff(best.m0 / best.m1) > 0).all()
        for m0, m1 in product(*(ball[:6] for ball in balls)):
            assert oracle.divergence(m0, m1, objective) >= best.value * (1 - 1e-9)


def test_a_clipped_end_is_never_split():
    p0, p1 = np.random.default_rng(2).dirichlet(np.ones(300), 2)
    best, (q0, q1) = solve(p0, p1, 50, tolerance=0.05), huber_pair(p0, p1, 0.05)
    for clip in ((q0 / q1).min(), (q0 / q1).max()):
        end = np.isclose(q0 / q1, clip, 1e-11, 0)
        assert (end.sum() > 20, len(set(best.block_of[end]))) == (True, 1)
    # The second answer's ratio is the clipped one exactly: (0 + 0.1)/(0.5 − 0.1) = 0.05/0.2.
    assert solve([0, 0.05, 0.95], [0.5, 0.2, 0.3], 50, tolerance=0.1).block_of.tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("p0", "p1", "tolerance"),
    [([0.6, 0.4], [0.4, 0.6], 0.1), (*DRINKING, 0.13), ([1, 0], [0, 1], 1), ([1], [1], 1e-9)],
)
def test_where_the_balls_meet_nothing_is_guaranteed(p0, p1, tolerance):
    best = solve(p0, p1, 3, tolerance=tolerance)
    assert (best.value, best.outputs, best.tolerance) == (0, 1, tolerance)
    first, second, _ = least_favourable(sort_symbols(p0, p1), tolerance).masses
    assert first == close(second)
    assert np.abs(first - np.divide(p0, sum(p0))).sum() / 2 <= tolerance + 1e-15


def test_a_curve_takes_a_tolerance():
    curve = utility_curve(*DRINKING, [1, 5], tolerance=0.02)
    worst = huber_pair(*DRINKING, 0.02)
    assert curve == close([oracle.brute_force(*worst, epsilon, "kl") for epsilon in (1, 5)])


@pytest.mark.parametrize("bad", [-0.1, 1.5, np.nan, "0.1", None, True])
def test_a_bad_tolerance_is_named(bad):
    with pytest.raises(InputError, match="tolerance"):
        solve(*DRINKING, 1, tolerance=bad)
