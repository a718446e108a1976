import math
import re
from itertools import pairwise
from urllib.parse import quote, urlencode

import numpy as np
import pytest

from spr_core import audit, baseline_curve, no_privacy_value, solve, utility_curve
from spr_ui.pictures.tradeoff.sides import Sides
from spr_ui.state.pages.tradeoff import VIEWS
from spr_ui.views.tradeoff import pacing
from tests import oracle
from tests.core.compare.test_tradeoffs import subsets, unary
from tests.oracle import PAPER, close
from tests.ui.claims import EVERY_CASE, stated, tables, trace, weights
from tests.ui.driving import (
    change,
    chart,
    charts,
    find,
    go_back,
    live,
    open_app,
    run,
    sliders,
    words,
)

COMPARED = ["kl", "reverse-kl", "hellinger", "chi2", "js", "tv", "chernoff"]


@pytest.fixture(autouse=True)
def _no_curves_of_sizes(monkeypatch):
    """These tests are of the tabs, and test_both_sides.py has those of the first screen."""
    monkeypatch.setattr(Sides, "advance", lambda _: False)


def tabs(link):
    return [open_app("tradeoff", f"{link}&view={view}") for view in VIEWS]


def check_headline(app, pair, objective, epsilon, **options):
    (headline,) = re.findall("Going from ε.*", words(app))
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
    (meeting,) = stated(caption, "From η = #, P₀")
    assert 0 <= meeting.value - np.abs(pair[0] - pair[1]).sum() / 4 <= 1.001 * meeting.unit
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
    app, blocks, uncertainty = tabs(f"example={example}&f={quote(objective)}&eps={epsilon}")
    pair = weights(example)
    best, whole = solve(*pair, epsilon, objective), no_privacy_value(*pair, objective)
    check_headline(app, pair, objective, epsilon)
    check_objectives(blocks, pair, objective, epsilon)
    check_tolerance(uncertainty, pair, objective, epsilon)

    if best.value:
        simple = ("binary", "randomized-response")
        values = [baseline_curve(*pair, [epsilon], name, objective)[0] for name in simple]
        assert stated(app, ": binary # %, k-ary RR # %") == [v / best.value for v in values]
    check_ranges(blocks, pair, objective)
    if "two outputs are enough at every ε" in words(blocks):
        assert max(solve(*pair, x, objective).outputs for x in (1, 5, 10, 50)) <= 2
    else:
        assert stated(blocks, "more than ℓ = # outputs gains nothing") == [best.outputs]
        drawn = trace(chart(blocks, "budget"), "your ε")
        assert len(drawn["x"]) > 2
        assert drawn["y"] == close([solve(*pair, epsilon, objective, n).value for n in drawn["x"]])
    if 0 < whole < np.inf:
        least = stated(app, "keeps 80 % is #, rounded up")[0].value
        short, enough = utility_curve(*pair, [least - 0.001, least], objective)
        assert short < 0.8 * whole <= enough
    else:
        assert "This asks for a share of the value without privacy" in words(app)


def test_the_blocks_show_nothing_that_says_nothing():
    app = open_app("tradeoff", "view=blocks")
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
    (first, _, app), pair = tabs("example=drinking&eps=4&tol=0.03"), weights("drinking")
    check_headline(first, pair, "kl", 4, tolerance=0.03)
    check_tolerance(app, pair, "kl", 4)
    assert "The design for η = 0.03 guarantees" in words(app)
    assert "mechanisms may do worse still" in words(first)
    assert "your η = 0.03 is not used" in words(app)
    assert stated(app, "people, the optimum is # nats") == [solve(*pair, 4).value]
    assert "0.5, nothing can be guaranteed" in words(
        open_app("tradeoff", "example=drinking&tol=0.5")
    )


def test_the_least_epsilon_can_be_taken_over():
    app = change(sliders(open_app("tradeoff", "f=tv")), "Share to keep", 50)
    run(app.button(key="button-use-share").click())
    assert app.query_params["eps"] == "1.099"  # the share is tanh(ε/2), so this is ln 3


def test_luck_is_told_from_a_real_difference():
    links = "example=party", "p0=3,2,1,2&p1=2,2,3,1", "p0=60,40&p1=30,70"
    real, noise, shares = (open_app("tradeoff", f"{link}&view=uncertainty") for link in links)
    assert stated(real, "scored as much in # of 200") == [0]
    assert stated(noise, "scored as much in # of 200")[0].value > 50
    assert ["may be chance" in words(app) for app in (real, noise)] == [False, True]
    assert "not a confidence interval" in words(real)
    assert "taken for percentages" in words(shares)


@pytest.mark.parametrize(
    ("view", "told"),
    [
        ("mechanisms", "At ε = 3, the others keep"),
        ("blocks", "At ε = 3, allowing more than"),
        ("uncertainty", "each resample at ε = 1"),
    ],
)
def test_a_drag_moves_the_curves_and_leaves_costly_panels_under_their_own_epsilon(view, told):
    def ranges():
        still = (each for each in charts(app) if each.file not in ("bootstrap", "people"))
        return [each.spec["layout"]["yaxis"].get("range") for each in still]

    app = open_app("tradeoff", f"example=drinking&eps=1&view={view}")
    before = ranges()
    run(find(sliders(app), "Privacy").set_value(3.0, moving=True))
    assert "At ε = 3 you need" in words(app)
    assert told in words(app)
    assert ranges() == before
    assert told.replace("= 1", "= 3") in words(change(sliders(app), "Privacy", 3.0))


def test_the_table_and_the_map_change_at_the_elections_five_breakpoints():
    app, known = (
        open_app("tradeoff", "example=party&eps=3&view=blocks"),
        oracle.cases_in("breakpoints.jsonl")[0],
    )
    ends = [0, *known["epsilons"], 10]
    assert chart(app, "partition-map").spec["data"][0]["x"] == pytest.approx(ends)
    _, *rows = tables(app)[0]
    shown = [[end.value for end in stated(row[0], "# to #")] for row in rows]
    assert shown == [[math.ceil(1000 * end) / 1000 for end in span] for span in pairwise(ends)]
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
    change(change(app.multiselect, "Add the best", ["2", "3"]).toggle, "Show as a share", True)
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


@pytest.mark.parametrize(
    ("link", "drawn", "scrolls"),
    [
        ("", ["curve"], False),
        ("keep=50", ["curve"], True),
        ("compare=2&tol=0.02", ["curve"], True),
        ("as_share=1", ["curve"], True),
        ("tol=0.02", ["tolerance", "bootstrap"], False),
        ("tol=0.00", ["curve"], False),
        ("view=blocks", ["partition-map", "budget"], True),
        ("view=blocks&people=90", ["partition-map", "budget"], False),
    ],
)
def test_a_link_opens_the_tab_that_it_points_at_and_no_other(link, drawn, scrolls):
    app = open_app("tradeoff", f"example=drinking&{link}")
    assert [each.file for each in charts(app)] == ["people", "belief", *drawn]
    assert live(app, "arrival")[0].scrolls == scrolls


def test_the_open_tab_stays_when_the_uncertainty_is_raised():
    app = change(sliders(open_app("tradeoff", "eps=1")), "Uncertainty", 0.02)
    assert chart(open_app("tradeoff", urlencode(app.query_params)), "curve")


def test_the_curve_has_a_log_axis_on_request():
    app = change(open_app("tradeoff", "eps=1&as_share=1").toggle, "Log axis", True)
    axis = chart(app, "curve").spec["layout"]["yaxis"]
    assert (app.query_params["log"], axis["type"]) == ("1", "log")
    assert dict(zip(axis["tickvals"], axis["ticktext"], strict=True))[0.01] == "1\xa0%"


def test_heavy_work_waits_for_its_button_and_is_then_shown_to_whoever_comes_back(monkeypatch):
    monkeypatch.setattr(pacing, "MAX_LIGHT_COST", 0)
    link = "p0=30,21,11&p1=12,20,33&view=uncertainty"
    app = open_app("tradeoff", link)
    assert "bootstrap resamples" not in words(app)
    assert "bootstrap resamples" in words(run(find(app.button, "Resample the counts").click()))
    again = open_app("tradeoff", link)
    assert "bootstrap resamples" in words(again)
    assert find(again.button, "Compute what uncertainty costs")
