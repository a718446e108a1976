"""Every stated rate, held by a seeded simulation: people, `privatize`, and the public analysis."""

from functools import cache

import numpy as np
import pytest
from scipy.stats import norm

from spr_core import decide, estimate_shares, example, plan, solve
from spr_core.model.hypotheses import make_hypotheses
from spr_core.objectives.catalogue import parse_objective
from spr_core.studies import simulation
from spr_core.studies.bootstrap import bootstrap
from spr_core.studies.pilot import counts_people, pilot_risk
from spr_core.support.errors import InputError
from tests.core.inference.enumeration import DRINKING, counts_of, reports_of, slack
from tests.oracle import PAPER

YES_NO = [1, 0], [0, 1]
SLOW = pytest.mark.slow


def results(study, populations, trials, seed=0):
    """Run a study many times, with a group from each population."""
    rng = np.random.default_rng(seed)
    analyse = cache(study.analyse)
    return [
        analyse(*(tuple(counts_of(study.mechanism, p, study.size, rng)) for p in populations))
        for _ in range(trials)
    ]


def rejections(study, answers, trials):
    return np.mean(
        [x.verdict(study.analysis.alpha) == "reject" for x in results(study, [answers], trials)]
    )


@pytest.mark.parametrize(
    ("pair", "epsilon", "options"),
    [
        (PAPER, 1, {}),
        (([1, 99], [99, 1]), 3, {}),
        (DRINKING, 1, {"alpha": 0.01, "power": 0.9}),
        (DRINKING, 1, {"device": "die"}),
        (DRINKING, 5, {}),
        pytest.param(DRINKING, 8, {"alpha": 0.1, "power": 0.85}, marks=SLOW),
    ],
)
def test_which_keeps_its_level_and_its_power(pair, epsilon, options):
    study, trials = plan(*pair, epsilon, **options), 2_500
    alpha, power = study.analysis.alpha, study.reach(study.size)
    assert power >= study.analysis.power
    assert rejections(study, pair[0], trials) <= alpha + slack(alpha, trials)
    assert abs(rejections(study, pair[1], trials) - power) <= slack(power, trials) + 0.001


def moved(weights, source, target, mass):
    answers = np.divide(weights, np.sum(weights))
    answers[[source, target]] += [-mass, mass]
    return answers


@pytest.mark.parametrize(("epsilon", "tolerance"), [(1, 0.05), pytest.param(6, 0.015, marks=SLOW)])
def test_which_keeps_its_rates_at_the_worst_pair_within_a_tolerance(epsilon, tolerance):
    study, trials = plan(*DRINKING, epsilon, tolerance=tolerance), 2_000
    # The first answer points most to P0, and the last most to P1.
    worst = moved(DRINKING[0], 0, 4, tolerance), moved(DRINKING[1], 4, 0, tolerance)
    for null, other in (worst, simulation.populations(study.mechanism)):
        assert 0.015 < rejections(study, null, trials) <= 0.05 + slack(0.05, trials)
        assert 0.9 > rejections(study, other, trials) >= 0.8 - slack(0.8, trials)
    unguarded = plan(*DRINKING, epsilon)
    assert rejections(unguarded, worst[0], trials) > 0.05


def test_tolerances_cost_reports():
    sizes = [plan(*DRINKING, 1, tolerance=delta).size for delta in (0, 0.02, 0.05, 0.1)]
    assert sizes == [130, 181, 365, 4_353]


@pytest.mark.parametrize("tolerance", [0, 0.05])
@pytest.mark.slow
def test_reports_from_within_a_ball_are_seldom_said_to_fit_neither(tolerance):
    study, rng = plan(*DRINKING, 5, tolerance=tolerance), np.random.default_rng(0)
    answers = moved(DRINKING[0], 0, 2, tolerance)
    draws = (counts_of(study.mechanism, answers, size, rng) for size in (12, 60, 3_000) * 70)
    fits = np.array([study.analyse(counts).fit_p_value for counts in draws])
    assert (fits < 0.1).mean() <= 0.1 + slack(0.1, 210)
    assert (fits < 0.001).sum() <= 1


@pytest.mark.parametrize(
    ("tolerance", "means"), [(0, (59, 83)), pytest.param(0.05, None, marks=SLOW)]
)
@pytest.mark.slow
def test_stopping_early_keeps_both_rates(tolerance, means):
    study, rng, trials = plan(*DRINKING, 1, tolerance=tolerance), np.random.default_rng(0), 1_200
    sides = moved(DRINKING[0], 0, 4, tolerance), moved(DRINKING[1], 4, 0, tolerance)
    page = simulation.simulate_in_sequence(study.mechanism, study.analysis, 4_000, 0)
    for side, (answers, wrong) in enumerate(zip(sides, (0.05, 0.2), strict=True)):
        people = (reports_of(study.mechanism, answers, 8 * study.size, rng) for _ in range(trials))
        runs = [study.analyse_in_sequence(reports) for reports in people]
        assert np.mean([run.favours != side for run in runs]) <= wrong + slack(wrong, trials)
        assert wrong / 2 < (page.favours[side] != side).mean() <= wrong + slack(wrong, 4_000)
        used = np.mean([run.stopped_at for run in runs])
        assert used == pytest.approx(page.stopped_at[side].mean(), rel=0.1)
        assert means is None or used == pytest.approx(means[side], rel=0.08)


@pytest.mark.parametrize(
    ("epsilon", "options", "trials"),
    [
        (1, {}, 800),
        pytest.param(1, {"alternative": "greater", "device": "cards"}, 1_000, marks=SLOW),
        pytest.param(5, {}, 1_000, marks=SLOW),
        pytest.param(8, {"power": 0.9}, 600, marks=SLOW),
    ],
)
def test_differ_keeps_its_level_however_wrong_the_guesses_are(epsilon, options, trials):
    study = plan(*DRINKING, epsilon, "differ", **options)

    def found(*populations):
        return np.mean([each.differ() for each in results(study, populations, trials)])

    for truth in (DRINKING[0], [1, 0, 0, 3, 9]):
        assert found(truth, truth) <= 0.05 + slack(0.05, trials)
    power = study.analysis.power
    assert power + 0.06 > found(*DRINKING) >= power - slack(power, trials)
    backward = found(*DRINKING[::-1])
    assert (
        backward < 0.001 if "alternative" in options else backward >= power - slack(power, trials)
    )


@pytest.mark.parametrize(
    ("pair", "epsilon", "options"),
    [
        (YES_NO, 1, {}),
        (YES_NO, 1.2, {"device": "coins"}),
        pytest.param(PAPER, 4, {"max_outputs": 3}, marks=SLOW),
    ],
)
def test_a_shares_interval_covers_and_has_its_margin(pair, epsilon, options):
    study, trials = plan(*pair, epsilon, "share", share=0.3, margin=0.1, **options), 700
    for share in (0.3, 0.03, 0.9):
        runs = results(study, [(1 - share) * np.array(pair[0]) + share * np.array(pair[1])], trials)
        holds = [run.fits and run.interval[0] <= share <= run.interval[1] for run in runs]
        assert np.mean(holds) >= 0.95 - slack(0.95, trials)
        if share == 0.3:
            assert np.mean([np.ptp(run.interval) / 2 for run in runs]) == pytest.approx(
                0.1, rel=0.03
            )
            shares = [run.share for run in runs]
            assert np.mean(shares) == pytest.approx(share, abs=0.006)
            assert np.std(shares) == pytest.approx(runs[0].standard_error, rel=0.12)


def test_each_answers_interval_covers():
    best, rng, truth = (
        solve([1, 2, 3, 4], [4, 3, 2, 1], 9),
        np.random.default_rng(0),
        [0.6, 0.3, 0.1, 0],
    )
    assert best.outputs == 4
    runs = [
        estimate_shares(counts_of(best, np.array(truth), 30, rng)[best.block_of], 9)
        for _ in range(500)
    ]
    for at, share in enumerate(truth):
        holds = [run[at].interval[0] <= share <= run[at].interval[1] for run in runs]
        assert np.mean(holds) >= 0.95 - slack(0.95, 500)


@pytest.mark.parametrize(
    ("epsilon", "size"), [(1, 6), (1, 130), (0.05, 60_000), (6, 25), (50, 2_000)]
)
@pytest.mark.slow
def test_the_pages_simulation_gives_the_predicted_rates(epsilon, size):
    study = plan(*DRINKING, epsilon)
    runs = simulation.simulate_which(study.mechanism, study.analysis, size, 10_000, seed=1)
    alarms, power = runs.rejected.mean(axis=1)
    assert alarms <= 0.05 + slack(0.05, 10_000)
    assert abs(power - study.reach(size)) <= slack(power, 10_000) + 0.003


def test_the_pages_simulation_tosses_no_coin():
    study = plan([1, 99], [99, 1], 3)
    assert not simulation.simulate_which(
        study.mechanism, study.analysis, 1, 1_000, 0
    ).rejected.any()


@pytest.mark.slow
def test_the_pages_simulations_of_the_other_two_questions():
    study = plan(*DRINKING, 1, "differ")
    alarms, power = simulation.simulate_differ(
        study.mechanism, study.analysis, 312, 3_000, 0
    ).rejected.mean(axis=1)
    assert 0.025 < alarms <= 0.05 + slack(0.05, 3_000)
    assert abs(power - 0.8) <= slack(0.8, 3_000)
    study = plan(*YES_NO, 1, "share", share=0.2)
    runs = simulation.simulate_share(study.mechanism, study.analysis, study.size, 3_000, 0)
    assert abs(runs.covered.mean() - 0.953) <= slack(0.95, 3_000)
    assert runs.shares.mean() == pytest.approx(0.2, abs=0.002)


@pytest.mark.parametrize(("epsilon", "rate"), [(1, 0.17), (2, 0.28)])
def test_the_real_rate_of_false_alarms_after_a_pilot(epsilon, rate):
    rng, alarms, trials = np.random.default_rng(0), [], 300
    truth = [np.divide(side, sum(side)) for side in DRINKING]
    for _ in range(trials):
        best = solve(*map(rng.multinomial, (208, 187), truth), epsilon, "kl", 2)
        counts = counts_of(best, truth[0], 2_000, rng)
        alarms.append(decide(best.m0, best.m1, counts).p_value <= 0.05)
    risk = pilot_risk(solve(*DRINKING, epsilon, "kl", 2), 0.05, 2_000, pilots=600)
    assert np.mean(alarms) == pytest.approx(rate, abs=slack(rate, trials))
    assert risk.false_alarms == pytest.approx(rate, abs=3 * risk.standard_error)


@SLOW
def test_the_real_rate_with_three_blocks_against_the_normal_limit():
    rng, rates, pilots = np.random.default_rng(0), [], 3_000
    truth = [np.divide(side, sum(side)) for side in DRINKING]
    for _ in range(pilots):
        best = solve(*map(rng.multinomial, (208, 187), truth), 5, "kl", 3)
        ratios, sides = np.log(best.m1 / best.m0), np.array([best.m0, truth[0] @ best.matrix])
        means = sides @ ratios
        assumed, real = map(norm, means, np.sqrt((sides @ ratios**2 - means**2) / 2_000))
        rates.append(real.sf(assumed.isf(0.05)))
    risk = pilot_risk(solve(*DRINKING, 5, "kl", 3), 0.05, 2_000, pilots)
    assert risk.false_alarms == pytest.approx(np.mean(rates), abs=3 * 2**0.5 * risk.standard_error)


def test_percentages_are_not_people():
    assert counts_people(example("drinking"))
    for pair in (([4, 9, 22, 47, 18], [25, 49, 13, 10, 3]), ([33, 33, 33], [50, 25, 26]), PAPER):
        assert not counts_people(make_hypotheses(*pair))
        with pytest.raises(InputError, match="counts of people"):
            bootstrap(make_hypotheses(*pair), 2, parse_objective("kl"), None)


def test_the_bootstrap_shows_how_much_an_optimum_moves():
    rng, kl = np.random.default_rng(0), parse_objective("kl")
    samples = [[rng.multinomial(2_000, side) for side in PAPER] for _ in range(400)]
    real = np.ptp(np.quantile([solve(*sample, 2).value for sample in samples], [0.025, 0.975]))
    found = bootstrap(make_hypotheses(*samples[0]), 2, kl, None, 400)
    assert np.ptp(found.spread) == pytest.approx(real, rel=0.2)
    assert not found.mostly_overfit
    assert np.ptp(bootstrap(make_hypotheses([10, 0], [0, 10]), 2, kl, None).spread) > 0.1
    noise = make_hypotheses(*rng.multinomial(60, np.full(40, 1 / 40), 2))
    assert bootstrap(noise, 2, kl, None, 50).mostly_overfit
