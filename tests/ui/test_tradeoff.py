import re
from itertools import pairwise
from urllib.parse import quote, urlencode

import numpy as np
import pytest

from spr_core import audit, baseline_curve, no_privacy_value, solve, utility_curve
from tests import oracle
from tests.core.compare.test_tradeoffs import subsets, unary
from tests.oracle import PAPER, close
from tests.ui.claims import EVERY_CASE, stated, tables, trace, weights
from tests.ui.driving import change, chart, charts, find, go_back, open_app, run, sliders, words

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
        whole = no_privacy_value(*pair, objective)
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
    shown = [table for table in tables(app) if table[0][0] == "Divergence"]
    assert ("is the best for KL" in words(app), len(shown)) == (agree, not agree)
    if not agree:
        cells = np.array(shown[0])[1:, 1:].T
        for cell, share in zip(cells.flat, expected.flat, strict=True):
            assert cell == "–" if np.isnan(share) else stated(str(cell), "# %") == [share]
    elif "Try ε" in words(app):
        (other,) = stated(app, "Try ε = #, where the best")
        assert (np.array(shares(other.value, COMPARED)) < 1 - 1e-9).any(axis=1).all()


def check_tolerance(app, pair, objective, epsilon):
    plain = solve(*pair, epsilon, objective).value
    if not plain:
        assert "the optimum is 0 even with no uncertainty" in words(app)
        return
    caption = chart(app, "tolerance").caption
    assert stated(caption, "From η = #, P₀") == [np.abs(pair[0] - pair[1]).sum() / 4]
    robust = solve(*pair, epsilon, objective, tolerance=stated(caption, "η = #")[0].value)
    if "nothing can be guaranteed" in caption:
        assert robust.value == 0
        return
    assert stated(caption, "guarantees # %") == [robust.value / plain]
    loss = 1 - audit(robust.matrix, *pair, objective).value / plain
    assert loss < 1e-9 if "loses nothing" in caption else stated(caption, "loses # %") == [loss]


def check_ranges(app, pair, objective):
    if objective == "chernoff":
        assert "Breakpoints are not found for Chernoff" in words(app)
        return
    _, *rows = next(table for table in tables(app) if table[0][0] == "Range of ε")
    for span, count, *_ in rows:
        low, high = map(float, re.findall(r"[\d.]+", span))
        if high - low > 0.002:
            assert solve(*pair, (low + high) / 2, objective).outputs == int(count)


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
    check_ranges(app, pair, objective)
    if "two outputs are enough at every ε" in words(app):
        assert max(solve(*pair, x, objective).outputs for x in (1, 5, 10, 50)) <= 2
    else:
        assert stated(app, "more than ℓ = # outputs gains nothing") == [best.outputs]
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
    assert [table[0][0] for table in tables(app)] == ["Range of ε"]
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
    assert "The design for η = 0.03 guarantees" in words(app)
    assert "mechanisms may do worse still" in words(app)
    assert "your η = 0.03 is not used" in words(app)
    assert stated(app, "people, the optimum is # nats") == [solve(*pair, 4).value]
    assert "0.5, nothing can be guaranteed" in words(
        open_app("tradeoff", "example=drinking&tol=0.5")
    )


def test_the_least_epsilon_can_be_taken_over():
    app = change(sliders(open_app("tradeoff", "f=tv")), "Share to keep", 50)
    run(find(app.button, "Use this ε").click())
    assert app.query_params["eps"] == "1.099"  # the share is tanh(ε/2), so this is ln 3


def test_luck_is_told_from_a_real_difference():
    real, noise = (open_app("tradeoff", q) for q in ("example=party", "p0=3,2,1,2&p1=2,2,3,1"))
    assert stated(real, "scored as much in # of 200") == [0]
    assert stated(noise, "scored as much in # of 200")[0].value > 50
    assert ["may be chance" in words(app) for app in (real, noise)] == [False, True]
    assert "not a confidence interval" in words(real)
    assert "taken for percentages" in words(open_app("tradeoff", "p0=60,40&p1=30,70"))


def test_a_drag_moves_the_curve_and_leaves_costly_panels_under_their_own_epsilon():
    app = open_app("tradeoff", "example=drinking&eps=1")
    ranges = [each.spec["layout"]["yaxis"].get("range") for each in charts(app)[:-1]]
    run(find(sliders(app), "Privacy").set_value(3.0, moving=True))
    assert "At ε = 3, the others keep" in words(app)
    assert "each resample at ε = 1" in words(app)
    assert [each.spec["layout"]["yaxis"].get("range") for each in charts(app)[:-1]] == ranges
    assert "each resample at ε = 3" in words(change(sliders(app), "Privacy", 3.0))


def test_the_table_and_the_map_change_at_the_elections_five_breakpoints():
    app, known = (
        open_app("tradeoff", "example=party&eps=3"),
        oracle.cases_in("breakpoints.jsonl")[0],
    )
    ends = [0, *known["epsilons"], 10]
    assert chart(app, "partition-map").spec["data"][0]["x"] == pytest.approx(ends)
    _, *rows = tables(app)[0]
    assert [tuple(stated(row[0], "# to #")) for row in rows] == list(pairwise(ends))
    assert [row[0].endswith("(your ε)") for row in rows] == [at == 1 for at in range(6)]
    assert rows[1][3] == "“independent” moves to the other block"


def test_a_limit_on_the_outputs_leaves_the_unlimited_curve_whole():
    curve = chart(open_app("tradeoff", "example=paper&eps=5.05&ell=2"), "curve")
    for name, budget in (("optimum", None), ("ℓ = 2", 2)):
        drawn = trace(curve, name)
        assert (np.diff(drawn["y"]) > 0).all()
        assert drawn["y"][drawn["x"].index(5.05)] == close(
            oracle.brute_force(*PAPER, 5.05, "kl", budget)
        )


def test_uncertainty_lowers_every_share_on_the_page():
    exact, rough = (open_app("tradeoff", f"eps=2&as_share=1&keep=50&tol={x}") for x in (0, 0.03))
    assert stated(rough, "% to # % of")[0].value < stated(exact, "% to # % of")[0].value
    whole, least = no_privacy_value(*PAPER), stated(rough, "keeps 50 % is #, rounded")[0].value
    short, enough = utility_curve(*PAPER, [least - 0.001, least], tolerance=0.03)
    assert short < whole / 2 <= enough
    dot = chart(rough, "curve").spec["data"][-1]
    assert dot["y"] == [close(solve(*PAPER, 2, tolerance=0.03).value / whole)]


def test_the_link_keeps_the_pages_own_controls():
    app = change(sliders(open_app("tradeoff", "eps=1")), "Share to keep", 50)
    change(change(app.multiselect, "Add the best", [2, 3]).toggle, "Show as a share", True)
    assert [app.query_params[name] for name in ("keep", "compare", "as_share")] == [
        "50",
        "2,3",
        "1",
    ]
    assert words(open_app("tradeoff", urlencode(app.query_params))) == words(app)
    assert find(sliders(go_back(app, without="keep")), "Share to keep").value == 80
    for damaged in ("keep=100", "compare=7", "compare=2,3,4,5", "as_share=yes"):
        assert f"“{damaged.partition('=')[0]}” must be" in words(
            open_app("tradeoff", damaged, True)
        )
