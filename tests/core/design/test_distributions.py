"""SciPy distributions as hypotheses. Right answers come from the CDFs and from closed forms."""

import io
import json
import math
import warnings
from itertools import chain, pairwise

import numpy as np
import pytest
from scipy import special, stats

import spr_core
from spr_core import (
    Hypotheses,
    InputError,
    Scenario,
    baseline_curve,
    joint_range,
    load_mechanism,
    no_privacy_value,
    plan,
    put_in_bins,
    save_mechanism,
    solve,
    utility_curve,
)
from tests.oracle import cases_in, close

SCORES = stats.norm(100, 15), stats.norm(110, 15)
INF = math.inf


def reports_by_cdf(best, variable):
    blocks = np.array(
        [sum(variable.cdf(b) - variable.cdf(a) for a, b in x) for x in best.intervals]
    )
    return (1 + math.expm1(best.epsilon) * blocks) / (math.expm1(best.epsilon) + len(blocks))


@pytest.mark.parametrize("case", cases_in("continuous.jsonl"), ids=lambda c: c["p0"][0])
def test_each_case_is_reached_by_a_real_mechanism(case):
    p0, p1 = (getattr(stats, name)(*rest) for name, *rest in (case["p0"], case["p1"]))
    best = solve(p0, p1, case["epsilon"], case["objective"], case["max_outputs"])
    assert case["value"] * (1 - 1e-6) <= best.value <= case["value"] * (1 + 1e-9)
    assert best.outputs == case["outputs"]
    assert best.m0 == close(reports_by_cdf(best, p0), 1e-9)
    assert best.m1 == close(reports_by_cdf(best, p1), 1e-9)
    line = sorted(chain(*best.intervals))
    assert (line[0][0], line[-1][1]) == (-INF, INF)
    assert all(left[1] == right[0] for left, right in pairwise(line))
    turns = case["p0"][0] == "norm" and case["p0"][2] != case["p1"][2]
    assert len(line) == (2 * best.outputs - 1 if turns else best.outputs)


@pytest.mark.parametrize(
    ("p0", "p1", "objective", "epsilon"),
    [
        (stats.expon(), stats.expon(0, 2), "kl", 20),
        (stats.laplace(), stats.laplace(1), "js", 30),
        (stats.laplace(), stats.laplace(1), f"hockey-stick:{math.e - 1e-13}", 5),
        (stats.uniform(0, 2), stats.uniform(1, 2), "tv", 1),
        (stats.randint(0, 10), stats.randint(5, 15), "tv", 1),
        (stats.beta(0.1, 0.2), stats.beta(0.2, 0.1), "kl", 8),
        (stats.geom(1e-5), stats.geom(2e-5), "kl", 8),
        (stats.poisson(1e9), stats.poisson(1e9 + 3e4), "kl", 2),
        (stats.poisson(1e9), stats.poisson(1e9 + 100), "kl", 8),
        (stats.gamma(1e9), stats.gamma(1e9 + 3e4), "kl", 2),
        (stats.chi2(4e7), stats.chi2(4e7 + 9e3), "kl", 12),
    ],
)
def test_a_monotone_ratio_gives_one_interval_for_each_block(p0, p1, objective, epsilon):
    assert {len(own) for own in solve(p0, p1, epsilon, objective).intervals} == {1}


def test_one_distribution_under_two_names_gives_one_block():
    best = solve(stats.expon(), stats.gamma(1), 3)
    assert (best.value, best.intervals) == (0, [[(-INF, INF)]])


@pytest.mark.parametrize(
    ("p0", "p1", "values"),
    [
        (stats.poisson(3), stats.poisson(5), np.arange(60)),
        (stats.binom(10, 0.3), stats.binom(12, 0.5), np.arange(13)),
        (stats.poisson(3, loc=-7), stats.dlaplace(0.5), np.arange(-99, 99)),
        (stats.logser(0.999), stats.logser(0.99), np.arange(50_000)),
        (stats.nbinom(3, 0.01), stats.poisson(350), np.arange(5_000)),
        (
            stats.rv_discrete(values=([0.5, 2, 7], [0.2, 0.3, 0.5])),
            stats.rv_discrete(values=([0.5, 2.25, 7], [0.5, 0.3, 0.2])),
            np.array([0.5, 2, 2.25, 7]),
        ),
    ],
)
def test_a_discrete_pair_agrees_with_its_listed_masses(p0, p1, values):
    best, listed = solve(p0, p1, 4), solve(p0.pmf(values), p1.pmf(values), 4)
    assert best.value == close(listed.value, 1e-9)
    likely = p0.pmf(values) + p1.pmf(values) > 1e-9
    sure = solve(p0, p1, 50, max_outputs=2), solve(p0.pmf(values), p1.pmf(values), 50, "kl", 2)
    assert (sure[0].privatize_values(values) == sure[1].block_of)[likely].all()


@pytest.mark.parametrize(("first", "second"), [(0.3, 0.3), (0.1, 1.1), (-1000.7, -999.7)])
def test_a_fractional_loc_only_moves_the_values(first, second):
    values, shift = np.arange(60), round(second - first)
    best = solve(stats.poisson(3, first), stats.poisson(mu=5, loc=second), 3)
    listed = solve(stats.poisson.pmf(values, 3), stats.poisson.pmf(values - shift, 5), 3)
    assert best.value == close(listed.value, 1e-9)
    cells = best.hypotheses.axis.cell_of(values[:20] + first)
    assert best.block_of[cells].tolist() == listed.block_of[:20].tolist()


def test_listed_values_meet_a_lattice_despite_rounding_and_keep_their_own_cells():
    moved = stats.rv_discrete(values=([0.1, 1.1], [0.5, 0.5]))(loc=0.2)
    assert solve(moved, stats.bernoulli(0.9, 0.3), 2).value == close(solve([5, 5], [1, 9], 2).value)
    rare = solve(stats.rv_discrete(values=([5e5, 7e5], [0.5, 0.5])), stats.randint(0, 10**6), 2)
    assert rare.value == close(solve([1, 0], [2, 10**6 - 2], 2).value)
    sides = np.random.default_rng(0).dirichlet(np.ones(10_000), 2)
    long = (stats.rv_discrete(values=(range(10_000), side)) for side in sides)
    assert solve(*long, 2).value == close(solve(*sides, 2).value)


@pytest.mark.parametrize(
    ("pair", "tails"),
    [
        ((stats.zipf(1.2), stats.zipf(2)), lambda x, a: special.zeta(a, x + 1) / special.zeta(a)),
        ((stats.geom(1e-12), stats.geom(2e-12)), stats.geom.sf),
        ((stats.poisson(1e9), stats.poisson(1e9 + 3e4)), stats.poisson.sf),
    ],
)
def test_a_long_tail_or_a_wide_bulk_gets_the_best_threshold(pair, tails):
    best = solve(*pair, 2, max_outputs=2)
    cut = max(x for x in np.ravel(best.intervals) if x < INF) - 0.5
    spread = 1e-4 * min(pair[1].std(), cut)
    cuts = np.round(cut + max(spread, 1) * np.arange(-5, 6) ** 3).clip(1)
    above = [tails(cuts, *each.args) for each in pair]
    values = [solve([a, 1 - a], [b, 1 - b], 2).value for a, b in zip(*above, strict=True)]
    assert best.value == close(values[5], 2e-6)
    assert values[5] == close(max(values), 2e-6)


def test_an_angle_is_solved_within_its_one_turn():
    edges = np.linspace(3 - np.pi, 3 + np.pi, 20_001)
    pair = stats.vonmises(1, loc=3), stats.vonmises(3, loc=3)
    listed = solve(*(each.pdf(edges[1:] / 2 + edges[:-1] / 2) for each in pair), 1)
    assert solve(*pair, 1).value == close(listed.value, 1e-6)


def test_a_density_that_jumps_is_cut_at_its_jumps():
    heights = [1, 9, 1, 5], [5, 1, 7, 1]
    pair = (stats.rv_histogram((np.array(side), np.arange(5)), density=True) for side in heights)
    assert solve(*pair, 2).value == close(solve(*heights, 2).value, 2e-5)


def test_values_that_floats_cannot_tell_apart_get_a_warning():
    with pytest.warns(UserWarning, match="may fall short"):
        best = solve(stats.gamma(0.001), stats.gamma(0.002), 2)
    assert best.value < solve(stats.expon(), stats.expon(0, 0.5), 2).value  # those of −log x


class Failing(stats.rv_continuous):
    def _cdf(self, x):
        if (x > 0.9).any():
            raise RuntimeError("no convergence")
        return x


@pytest.mark.parametrize(
    ("p0", "p1", "message"),
    [
        (stats.vonmises(1), stats.vonmises(1, loc=3), "add up to 1.9"),
        (stats.zipf(1.01), stats.zipf(2), "add up to 0.9"),
        (stats.poisson(4e5, 0.1), stats.poisson(4e5, 0.5), "lie between those of p1"),
        (stats.poisson(1e14), stats.poisson(1), "fewer than three digits"),
        (stats.norm(1e18), stats.norm(1e18, 2), "floats cannot tell"),
        (stats.uniform(), Failing(a=0, b=1)(), "could not compute p1.*no convergence"),
    ],
)
def test_what_scipy_cannot_compute_is_refused(p0, p1, message):
    with pytest.raises(InputError, match=message):
        solve(p0, p1, 1)


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="came with SciPy 1.16")
def test_the_newer_random_variables_agree_with_the_frozen_ones():
    for new, frozen, other in (
        (stats.Normal(mu=100, sigma=15), SCORES[0], SCORES[1]),
        (stats.exp(stats.Normal()), stats.lognorm(1), stats.gamma(2)),
        (stats.Binomial(n=10, p=0.3), stats.binom(10, 0.3), stats.poisson(5)),
    ):
        assert solve(new, other, 3).value == close(solve(frozen, other, 3).value, 1e-7)
    humps = stats.Mixture([stats.Normal(mu=mu, sigma=1) for mu in (-3, 3)])
    best = solve(humps, 2 * stats.Normal(), 2)
    assert best.m0 == close(reports_by_cdf(best, humps), 1e-9)


def test_the_other_five_functions():
    best, shrink = solve(*SCORES, 2), math.tanh(1)
    assert utility_curve(*SCORES, [0, 2]).tolist() == [0, best.value]
    distance = 2 * stats.norm.cdf(1 / 3) - 1
    assert baseline_curve(*SCORES, [2], "binary", "tv") == close([shrink * distance], 1e-6)
    assert np.diff(joint_range(*SCORES, 2).polygon).max() == close(shrink * distance, 1e-6)
    assert solve(*SCORES, 2, "tv", tolerance=0.1).value == close(shrink * (distance - 0.2), 1e-5)
    study = plan(*SCORES, 2, device="die")
    assert study.mechanism.m1 == close(reports_by_cdf(study.mechanism, SCORES[1]), 1e-9)
    assert study.size == spr_core.study_size(study.mechanism.m0, study.mechanism.m1)
    with pytest.warns(UserWarning, match="falls to 0"):
        assert baseline_curve(*SCORES, [2], "randomized-response")[0] < 1e-5


@pytest.mark.filterwarnings("error")
def test_a_value_without_privacy_that_has_settled_comes_with_no_warning():
    assert no_privacy_value(*SCORES) == close(2 / 9, 1e-6)
    assert no_privacy_value(*SCORES, "chi2") == close(math.expm1(4 / 9), 1e-6)
    assert no_privacy_value(stats.poisson(3), stats.poisson(5)) == close(
        3 * math.log(0.6) + 2, 1e-9
    )
    assert no_privacy_value(stats.uniform(0, 2), stats.uniform(0, 1)) == INF
    coins = stats.binom(3, 0.5), stats.binom(3, 0.1)
    listed = [coin.pmf(range(4)) for coin in coins]
    for function in (no_privacy_value, lambda *p: baseline_curve(*p, [1], "randomized-response")):
        assert function(*coins) == close(function(*listed), 1e-12)


@pytest.mark.parametrize(
    ("p0", "p1", "objective", "truth"),
    [
        (stats.cauchy(), stats.norm(), "kl", INF),
        (stats.expon(0, 2), stats.expon(), "chi2", INF),
        (stats.geom(0.1), stats.geom(0.3), "chi2", INF),
        (stats.norm(), stats.norm(100), "kl", 5_000),
    ],
)
def test_a_sum_that_has_not_settled_is_called_a_lower_bound(p0, p1, objective, truth):
    with pytest.warns(UserWarning, match="only a lower bound"):
        assert no_privacy_value(p0, p1, objective) <= truth


def test_a_typed_f_uses_fewer_cells_and_says_so():
    with pytest.warns(UserWarning, match="fewer cells"):
        best = solve(*SCORES, 2, "f:t*log(t)")
    assert "fewer cells" in best.notes[0]
    assert best.value == close(0.080362, 1e-4)
    with warnings.catch_warnings(action="error"):
        assert solve(stats.poisson(3), stats.poisson(5), 2, "f:t*log(t)").notes == ()


@pytest.mark.parametrize(
    ("p0", "message"),
    [
        ([1, 2], "the other is not"),
        (stats.poisson(3), "discrete and the other continuous"),
        (stats.gamma, "Give its parameters"),
        (stats.norm(0, -1), "does not allow"),
        (stats.norm([0, 1]), "arrays for parameters"),
        (stats.multivariate_normal([0, 0]), "one number"),
    ],
)
def test_what_is_no_pair_of_distributions_is_refused(p0, message):
    with pytest.raises(InputError, match=message):
        solve(p0, SCORES[1], 1)


@pytest.mark.parametrize(
    "call",
    [
        lambda *pair: spr_core.solve_reference(*pair, 1),
        lambda *pair: spr_core.linear_program_value(*pair, 1),
        lambda *pair: spr_core.audit([[0.5, 0.5]] * 2, *pair),
        lambda *pair: spr_core.decide(*pair, [1, 2]),
        lambda *pair: spr_core.estimate_share(*pair, [1, 2]),
        spr_core.breakpoints,
        lambda *pair: Hypotheses(["a", "b"], *pair),
        spr_core.study_size,
    ],
)
def test_the_other_functions_refuse_distributions(call):
    with pytest.raises(InputError, match="is a SciPy distribution"):
        call(*SCORES)


def test_values_are_privatized_by_their_interval():
    best, rng = solve(*SCORES, 2), np.random.default_rng(0)
    reports = best.privatize_values(rng.normal(100, 15, (200, 500)), rng)
    assert reports.shape == (200, 500)
    assert abs(reports.mean() - best.m0[1]) < 3 * 0.5 / 100_000**0.5
    sure = solve(*SCORES, 50, max_outputs=2)
    cut = sure.intervals[0][0][0]
    assert sure.privatize_values([-INF, math.nextafter(cut, 0), cut, 1e300]).tolist() == [
        1,
        1,
        0,
        0,
    ]
    assert "(104.05" in repr(best)
    for values, message in (([1, math.nan], "position 1"), (["secret"], r"numbers only\.$")):
        with pytest.raises(InputError, match=message):
            best.privatize_values(values)
    with pytest.raises(InputError, match="separate answers"):
        solve([1, 2], [2, 1], 1).privatize_values([0])


def test_bins_have_intervals_too():
    ages = Hypotheses(["18", "24", "51", "60", "refused"], [4, 3, 2, 1, 9], [1, 2, 3, 4, 0])
    best = Scenario(put_in_bins(ages, 2), 50).solve()
    assert best.intervals == [[(51, INF)], [(-INF, 51)], []]
    assert best.privatize_values([3, 30, 51, 99]).tolist() == [1, 1, 0, 0]


def test_a_design_is_saved_and_reopened():
    best, file = solve(stats.norm(), stats.norm(0, 2), 5, tolerance=0.01), io.BytesIO()
    save_mechanism(best, file)
    again = load_mechanism(file)
    assert json.loads(file.getvalue())["version"] == 3
    assert (again.value, again.intervals, again.tolerance) == (best.value, best.intervals, 0.01)
