import re
from urllib.parse import quote

import numpy as np
import pytest

from spr_core import audit, baseline_curve, no_privacy_value, solve, utility_curve
from tests import oracle
from tests.core.compare.test_tradeoffs import subsets, unary
from tests.oracle import PAPER, close
from tests.ui.claims import EVERY_CASE, stated, tables, trace, weights
from tests.ui.driving import change, chart, charts, find, open_app, run, sliders, words

COMPARED = ["kl", "reverse-kl", "hellinger", "chi2", "js", "tv", "chernoff"]


def check_headline(app, pair, objective, epsilon, **options):
    headline = app.title[0].value.replace("\\", "")
    before, after = utility_curve(*pair, [epsilon, epsilon + 1], objective, **options)
    assert stated(headline, "Going from ε = # to #") == [epsilon, epsilon + 1]
    if "gains nothing" in headline:
        assert after == 0
    elif "next to nothing" in headline:
        assert stated(headline, "stays near #") * 2 == [before, after]
    elif "without privacy" in headline:
        whole = solve(*pair, 50, objective, **options).value
        assert stated(headline, "from # % to # %") == [before / whole, after / whole]
    else:
        assert stated(headline.partition("raises")[2], "from # to #") == [before, after]


def check_objectives(app, pair, objective, epsilon):
    names = list(dict.fromkeys([*COMPARED, objective]))

    def shares(epsilon, names):
        designs = [solve(*pair, epsilon, name) for name in names]
        return [
            [
                audit(design.matrix, *pair, name).value / best.value if best.value else np.nan
                for name, best in zip(names, designs, strict=True)
            ]
            for design in {design.block_of.tobytes(): design for design in designs}.values()
        ]

    expected = np.array(shares(epsilon, names))
    agree = (np.nan_to_num(expected, nan=1) > 1 - 1e-9).all(axis=1).any()
    assert ("is the best for KL" in words(app), len(tables(app))) == (agree, not agree)
    if not agree:
        cells = np.array(tables(app)[0])[1:, 1:].T
        for cell, share in zip(cells.flat, expected.flat, strict=True):
            assert cell == "–" if np.isnan(share) else stated(str(cell), "# %") == [share]
    elif "Try ε" in words(app):
        (other,) = stated(app, "Try ε = #, where they differ")
        assert (np.array(shares(other.value, COMPARED)) < 1 - 1e-9).any(axis=1).all()


def check_tolerance(app, pair, objective, epsilon):
    plain = solve(*pair, epsilon, objective).value
    if not plain:
        assert "the optimum is 0 even if they are exact" in words(app)
        return
    caption = chart(app, "tolerance").caption
    assert stated(caption, "From about #, the two") == [np.abs(pair[0] - pair[1]).sum() / 4]
    robust = solve(*pair, epsilon, objective, tolerance=stated(caption, "tolerance of #")[0].value)
    if "guarantees nothing" in caption:
        assert robust.value == 0
        return
    assert stated(caption, "guarantees # %") == [robust.value / plain]
    loss = 1 - audit(robust.matrix, *pair, objective).value / plain
    assert loss < 1e-9 if "loses nothing" in caption else stated(caption, "loses # %") == [loss]


@pytest.mark.parametrize(("example", "objective", "epsilon"), EVERY_CASE)
def test_every_sentence_agrees_with_the_solver(example, objective, epsilon):
    app = open_app("tradeoff", f"example={example}&f={quote(objective)}&eps={epsilon}")
    pair = weights(example)
    best, whole = solve(*pair, epsilon, objective), no_privacy_value(*pair, objective)
    check_headline(app, pair, objective, epsilon)
    check_objectives(app, pair, objective, epsilon)
    check_tolerance(app, pair, objective, epsilon)

    if best.value:
        simple = ("binary", "randomized-response")
        values = [baseline_curve(*pair, [epsilon], name, objective)[0] for name in simple]
        assert stated(app, ": binary # %, k-ary RR # %") == [v / best.value for v in values]
    step = chart(app, "partition-map").spec["data"][-1]["x"][1]
    for count, at in re.findall(
        r"(\d+) by (?:ε = )?([\d.]*\d)", chart(app, "partition-map").caption
    ):
        before, after = (solve(*pair, float(at) - back, objective).outputs for back in (step, 0))
        assert before != after == int(count)
    if "two are enough at every ε" in words(app):
        assert max(solve(*pair, x, objective).outputs for x in (1, 5, 10, 50)) <= 2
    else:
        assert stated(app, "a budget above ℓ = # gains nothing") == [best.outputs]
        drawn = trace(chart(app, "budget"), "your ε")
        assert len(drawn["x"]) > 2
        assert drawn["y"] == close([solve(*pair, epsilon, objective, n).value for n in drawn["x"]])
    if 0 < whole < np.inf:
        least = stated(app, "keeps 80 % is #, rounded up")[0].value
        short, enough = utility_curve(*pair, [least - 0.001, least], objective)
        assert short < 0.8 * whole <= enough
    else:
        assert "This asks for a share of the value without privacy" in words(app)


def test_the_first_screen_shows_nothing_that_says_nothing():
    app = open_app("tradeoff")
    assert not tables(app)
    assert "One mechanism, with 2 blocks, is the best" in words(app)
    assert trace(chart(app, "budget"), "your ε")["x"] == [1, 2, 3, 4, 5]


def test_the_set_mechanisms_shares_are_those_of_their_matrices():
    app, best = open_app("tradeoff", "eps=1"), oracle.brute_force(*PAPER, 1, "kl")
    keep = 1 / (1 + np.exp(-0.5))
    matrices = unary(keep, 1 - keep), unary(0.5, 1 / (1 + np.e)), subsets(1)
    shares = [oracle.matrix_value(matrix, *PAPER, "kl") / best for matrix in matrices]
    assert stated(app, "RAPPOR # %, OUE # %, subset selection # %") == shares


def test_a_tolerance_is_honoured_or_said_to_be_unused():
    app, pair = open_app("tradeoff", "example=drinking&eps=4&tol=0.03"), weights("drinking")
    check_headline(app, pair, "kl", 4, tolerance=0.03)
    check_tolerance(app, pair, "kl", 4)
    assert "A tolerance of 0.03 guarantees" in words(app)
    assert "the others may do worse still" in words(app)
    assert "your tolerance of 0.03 is not used" in words(app)
    assert stated(app, "people, the optimum is # nats") == [solve(*pair, 4).value]
    assert "0.5 guarantees nothing" in words(open_app("tradeoff", "example=drinking&tol=0.5"))


def test_the_least_epsilon_can_be_taken_over():
    app = change(sliders(open_app("tradeoff", "f=tv")), "Share to keep", 50)
    run(find(app.button, "Use it").click())
    assert app.query_params["eps"] == "1.099"  # the share is tanh(ε/2), so this is ln 3


def test_luck_is_told_from_a_real_difference():
    real, noise = (open_app("tradeoff", q) for q in ("example=party", "p0=3,2,1,2&p1=2,2,3,1"))
    assert stated(real, "scored as much in # of 200") == [0]
    assert stated(noise, "scored as much in # of 200")[0].value > 50
    assert ["may be luck" in words(app) for app in (real, noise)] == [False, True]
    assert "not a confidence interval" in words(real)
    assert "taken for percentages" in words(open_app("tradeoff", "p0=60,40&p1=30,70"))


def test_a_drag_moves_the_curve_and_leaves_costly_panels_under_their_own_epsilon():
    app = open_app("tradeoff", "example=drinking&eps=1")
    ranges = [each.spec["layout"]["yaxis"].get("range") for each in charts(app)[:-1]]
    run(find(sliders(app), "Privacy").set_value(3.0, moving=True))
    assert "Shares of the optimum at ε = 3" in words(app)
    assert "each resample at ε = 1" in words(app)
    assert [each.spec["layout"]["yaxis"].get("range") for each in charts(app)[:-1]] == ranges
    assert "each resample at ε = 3" in words(change(sliders(app), "Privacy", 3.0))
