import json
import math
import re
from html import unescape
from itertools import product
from urllib.parse import quote

import numpy as np
import pytest

from spr_core import baseline_curve, solve
from spr_core.model.alphabet import sort_symbols
from spr_core.paper.known import IN_USE, KNOWN, SPECIMENS
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.saved import write_mechanism
from tests import oracle
from tests.oracle import PAPER, ROOT
from tests.ui.claims import EVERY_CASE, check_charts, stated, tables, trace, weights
from tests.ui.driving import change, chart, charts, find, open_app, run, through_history, words


def names(app):
    return [each.file for each in charts(app)]


def metric(app, label):
    return stated(find(app.metric, label).value, "#")[0]


def copied_link(app):
    bodies = "".join(element.proto.body for element in app.get("html"))
    return unescape(re.search(r'data-query="([^"]*)"', bodies)[1])


@pytest.mark.parametrize(("example", "objective", "epsilon"), EVERY_CASE)
def test_the_headline_agrees_with_the_solver(example, objective, epsilon):
    query = f"mechanism=binary&example={example}&f={quote(objective)}&eps={epsilon}"
    app, pair = open_app("audit", query), weights(example)
    (value,) = baseline_curve(*pair, [epsilon], "binary", objective)
    few, free = (solve(*pair, epsilon, objective, budget).value for budget in (2, None))
    is_best, gains = value >= few * (1 - 1e-9), few < free * (1 - 1e-9)
    assert stated(app, "This mechanism has ε = #.")[0].value == epsilon
    assert (metric(app, "Its utility"), metric(app, "Best")) == (value, few)
    assert ("better" in names(app), "unlimited" in names(app)) == (not is_best, gains)
    if not is_best:
        assert stated(app, "It reaches # % of the best") == [value / few]
    if gains:
        assert stated(app, "# % of the best with more outputs") == [value / free]
        assert "no more than its 2 outputs" in words(app)
    elif is_best:
        assert ("No mechanism with that ε" if free else "every mechanism has") in words(app)


def test_both_comparisons_are_given_when_more_outputs_would_help():
    app = open_app("audit", "mechanism=binary&example=party&eps=8")
    assert "93 % of the best KL divergence with no more than its 2 outputs, and 82 %" in words(app)


@pytest.mark.parametrize("example", ["paper", "drinking", "party", "berkeley"])
def test_it_opens_on_a_mechanism_that_can_be_improved_and_repeats_no_matrix(example):
    app = open_app("audit", f"example={example}")
    assert stated(app, "It reaches # % of the best")[0].value < 0.7
    drawn = [json.dumps(each.spec["data"][0]["z"]) for each in charts(app) if each.file != "delta"]
    assert len(set(drawn)) == len(drawn) == 3
    assert names(open_app("audit", f"example={example}&mechanism=binary&f=tv")) == [
        "audited",
        "delta",
    ]


# On the paper's example at ε = 1: the pieces, the shape of a gap, and otherwise the layers.
PROOFS = {
    "one-bit": (8, None, 4),
    "randomized-response": (5, None, 1),
    "binary": (2, None, 1),
    "symmetric-unary": (32, "zigzag", None),
    "optimised-unary": (32, "zigzag", None),
    "subset-selection": (5, None, 1),
    "zigzag": (2, "zigzag", None),
    "cycle": (3, "3-cycle", None),
    "refinement": (10, "zigzag", None),
    "peeling": (5, None, 3),
    "six": (3, None, 1),
}


@pytest.mark.parametrize("name", KNOWN)
def test_the_proof_runs_on_each_known_mechanism(name):
    (pieces, gap, layers), app = PROOFS[name], open_app("paper", f"mechanism={name}&eps=1")
    own = KNOWN[name].hypotheses
    pair = (own.p0, own.p1) if own else PAPER
    matrix = KNOWN[name].build(sort_symbols(*pair), 1.0)
    value = oracle.matrix_value(matrix, *pair, "kl")
    if pieces == matrix.shape[1]:
        assert "nothing is sliced" in words(app)
    else:
        assert stated(app, "# reports in # pieces") == [matrix.shape[1], pieces]

    check_charts(change(app.segmented_control, "Step", "2"), deeply=name == "cycle")
    assert ("has no gap" in words(app)) == (gap is None)
    if gap:
        assert f"form a {gap}." in words(app)
        up, middle, down = ([stated(c, "#")[0] for c in row[1:]] for row in tables(app)[0][1:])
        for side in (0, 1):
            mean = (up[side].value + down[side].value) / 2
            assert middle[side].value == pytest.approx(mean, abs=up[side].unit + down[side].unit)
        assert middle[2] == value
        assert max(up[2].value, down[2].value) >= middle[2].value

    change(app.segmented_control, "Step", "3")
    parts = [each for each in charts(app) if each.file.startswith("layer")]
    if gap or layers == 1:
        assert ("has a gap" if gap else "nothing to peel") in words(app)
        assert not parts
    else:
        assert stated(app, "one of # mechanisms") == [layers] == [len(parts)]
        chances = [stated(part.title, ": # %")[0].value for part in parts]
        assert sum(chances) == pytest.approx(1, abs=0.02)
        assert max(stated(part.caption, "utility is #")[0].value for part in parts) > value

    merged, blocks, noise = charts(change(app.segmented_control, "Step", "4"))[-3:]
    assert stated(noise.title, "# %") == [1 / (math.e + len(pair[0]) - 1)]
    joined = [[0, 1], *([n] for n in range(2, len(pair[0])))]
    assert stated(blocks.caption, "utility is #") == [
        oracle.partition_value(*pair, 1, "kl", joined)
    ]
    assert (
        stated(merged.caption, "utility is #")[0].value
        < stated(blocks.caption, "utility is #")[0].value
    )


@pytest.mark.parametrize("text", ["0.75 0.25\n0.5 0.5\n0.25 0.75", "75%,25%\n50%,50%\n25%,75%"])
def test_a_pasted_matrix_is_audited_and_travels_in_the_link(text):
    app = change(
        open_app("audit", "p0=6,3,1&p1=1,1,8&f=tv").segmented_control, "Where the", "paste"
    )
    change(app.text_area, "Q(report", text)
    assert app.query_params["matrix"] == text
    for page in (app, open_app("audit", copied_link(app))):
        figures = [metric(page, label).value for label in ("True ε", "Its utility", "Best")]
        assert figures == [1.099, 0.3, 0.35]


@pytest.mark.parametrize(
    ("query", "text"),
    [
        ("mechanism=zigzag&proof=2", "form a zigzag"),
        ("mechanism=cycle", "Slice each column"),
        ("proof=3&eps=1", "one of 4 mechanisms"),
    ],
)
def test_a_released_link_opens_its_step_of_the_proof(query, text):
    app = open_app("audit", query)
    assert text in words(app)
    assert find(app.expander, "Run the paper").proto.expanded


def test_the_audit_offers_real_mechanisms_and_the_paper_its_specimens_first():
    audit, paper = open_app("audit"), open_app("paper")
    real, specimens = ([each.title for each in group.values()] for group in (IN_USE, SPECIMENS))
    assert find(audit.selectbox, "Mechanism").options == real
    assert find(paper.selectbox, "Mechanism").options == specimens + real
    assert not find(audit.expander, "Run the paper").proto.expanded
    assert words(paper).index("Theorem 3.1") < words(paper).index("Slice each column")


@pytest.mark.parametrize("page", ["audit", "paper"])
def test_the_proof_runs_on_a_visitors_own_matrix(page):
    matrix = quote("0.75 0.25\n0.25 0.75\n0.75 0.25")
    app = open_app(page, f"p0=1,3,6&p1=6,3,1&input=paste&matrix={matrix}&proof=2")
    assert "form a zigzag" in words(app)
    assert "matrix=" in copied_link(app)


def test_a_bad_matrix_or_link_is_named_and_the_page_stays_usable():
    app = open_app("audit", "p0=6,3,1&p1=1,1,8&input=paste")
    assert "transposed" in words(change(app.text_area, "Q(report", ".75 .5 .25\n.25 .5 .75", True))
    assert "input=paste" in copied_link(app)
    app = open_app("audit", "mechanism=nope", errors=True)
    assert "“mechanism” must be one of “one-bit”" in words(app)
    assert "audited" in names(app)


def test_a_matrix_too_large_for_the_link_is_said_to_be():
    rows = np.random.default_rng(0).dirichlet(np.full(60, 50), 5)
    app = open_app("audit", "input=paste")
    change(app.text_area, "Q(report", "\n".join(",".join(map(repr, row)) for row in rows.tolist()))
    assert "too large for a link" in words(app)
    assert "matrix" not in app.query_params
    assert "matrix" not in copied_link(app)


def test_a_saved_mechanism_is_found_optimal_and_travels_in_the_link():
    released = (ROOT / "tests" / "samples" / "mechanism-1.json").read_bytes()
    for query, saved in (
        ("", write_mechanism(AppScenario(), solve(*PAPER, 5))),
        ("example=drinking&f=renyi:2", released),
    ):
        app = open_app("audit", f"input=file&{query}")
        run(find(app.file_uploader, "A matrix").set_value(("m.json", saved, "application/json")))
        for page in (app, open_app("audit", copied_link(app))):
            assert metric(page, "True ε").value == 5
            assert metric(page, "Its utility") == json.loads(saved)["value"]
            assert "better" not in names(page)


def test_a_tolerance_is_said_to_be_unused():
    app = open_app("audit", "tol=0.1")
    assert "your η = 0.1 is not used" in words(app)
    assert metric(app, "Best") == solve(*PAPER, 2).value
    assert "tol=0.1" in copied_link(app)


def pasted(matrix, pair="p0=6,3,1&p1=1,1,8"):
    text = "\n".join(" ".join(map(str, row)) for row in matrix)
    return open_app("audit", f"{pair}&input=paste&matrix={quote(text)}")


def worst_delta(matrix, epsilon):
    """Try every set of reports on every two answers."""
    events = np.array(matrix) @ np.array(list(product((0, 1), repeat=len(matrix[0])))).T
    return (events.max(axis=0) - math.exp(epsilon) * events.min(axis=0)).max()


def test_the_leakage_beside_the_optimums_is_what_a_simulated_observer_finds():
    matrix, prior = [[0.75, 0.25], [0.5, 0.5], [0.25, 0.75]], [0.35, 0.2, 0.45]
    app, rng = pasted(matrix), np.random.default_rng(0)
    head, *rows = tables(app)[0]
    assert head[2:] == ["This mechanism", "Best at the same ε"]
    best = solve([6, 3, 1], [1, 1, 8], math.log(3)).matrix
    for column, each in enumerate((np.array(matrix), best), 2):
        joint = rng.multinomial(10**6, (each.T * prior).T.ravel()).reshape(each.shape) / 10**6
        beliefs, given = joint / joint.sum(axis=0), joint / joint.sum(axis=1)[:, None]
        information = (joint * np.log(given / joint.sum(axis=0))).sum()
        seen = [joint.max(axis=0).sum(), *beliefs.max(axis=1), information, np.ptp(given[:, 0])]
        shown = [stated(row[column], "# %" if "%" in row[column] else "#")[0] for row in rows]
        assert [figure.value for figure in shown] == pytest.approx(seen, abs=0.003)
        drawn = trace(chart(app, "delta"), head[column])
        assert drawn["y"] == pytest.approx([worst_delta(each, x) for x in drawn["x"]], abs=1e-12)
    assert [stated(row[1], "# %")[0] for row in rows[:4]] == [0.45, *prior]
    assert "δ reaches 0 at ε = 1.099" in words(app)
    check_charts(app, deeply=True)


def test_a_matrix_with_a_zero_gets_its_delta_and_an_equal_without_one():
    matrix, pair = [[0.6, 0.3, 0.1], [0.5, 0.5, 0], [0.2, 0.8, 0]], ([6, 3, 1], [1, 1, 8])
    app = pasted(matrix)
    epsilon, delta = (x.value for x in stated(app, "(ε, δ)-private with ε = # and δ = #."))
    assert (epsilon, delta, metric(app, "Least δ").value) == (1.099, 0.1, 0.1)
    assert worst_delta(matrix, epsilon) == worst_delta(matrix, 50) == pytest.approx(delta)
    equal = stated(app, "A mechanism with ε = # and δ = 0 has as much KL")[0].value
    short, enough = (solve(*pair, x).value for x in (equal - 0.001, equal))
    assert short < oracle.matrix_value(np.array(matrix), *pair, "kl") <= enough
    assert chart(app, "better").title == f"The best at ε = {equal}"
    assert "never falls below 0.1." in words(app)
    assert "two answers never give the same report" in words(pasted(np.eye(3).tolist()))


def test_the_audit_of_a_number_gives_beliefs_in_ranges_and_no_guess():
    app = open_app("audit", "family=gaussian&k=40&theta0=170,8&theta1=176,8&mechanism=binary")
    _, low, high, *others = tables(app)[0]
    assert [row[0] for row in others] == ["Mutual information (nats)", "Advantage"]
    for row, side in ((low, "below"), (high, "at least")):
        (end,), (before,) = stated(row[0], f"it is {side} #"), stated(row[1], "# %")
        below = sum(math.erfc((mean - end.value) / 8 / 2**0.5) / 4 for mean in (170, 176))
        assert before == (below if side == "below" else 1 - below)
        assert before.value < stated(row[2], "# %")[0].value < 2 * before.value


@pytest.mark.parametrize("page", ["audit", "paper"])
def test_a_step_with_nothing_to_show_offers_a_matrix_on_the_same_page(page):
    app = open_app(page, "mechanism=binary&proof=2&eps=1")
    assert "Theorem and proof" not in words(app)
    assert "form a 3-cycle" in words(run(find(app.button, "Show a 3-cycle").click()))
    change(app.segmented_control, "Step", "3")
    assert "one of 3 mechanisms" in words(run(find(app.button, "Show the paper").click()))


@pytest.mark.parametrize("name", ["refinement", "zigzag", "cycle"])
def test_the_nudge_can_be_seen(name):
    app = open_app("paper", f"mechanism={name}&proof=2&eps=1")
    up, middle, down = ([stated(c, "#")[0].value for c in row[1:]] for row in tables(app)[0][1:])
    assert np.abs(np.subtract(up, middle))[:2].max() > 0.001
    assert len({up[2], middle[2], down[2]}) == 3
    steps = np.array([bars["y"] for bars in chart(app, "nudges").spec["data"]])
    moved = steps @ np.transpose(PAPER) / np.sum(PAPER, axis=1)
    assert moved == pytest.approx(np.subtract([up, down], middle)[:, :2], abs=1e-4)
    assert np.abs(steps).max(axis=1).min() > 0.005


def test_the_merged_reports_are_in_the_link_and_an_upload_is_under_a_handle():
    app = change(open_app("paper", "proof=4").selectbox, "Reports to merge", "3")
    assert (
        words(open_app("paper", copied_link(app)))
        == words(app)
        != words(open_app("paper", "proof=4"))
    )
    app = open_app("audit", "p0=3,1&p1=1,3&input=file")
    links = []
    for rows in (b"0.75,0.25\n0.25,0.75", b"0.8,0.2\n0.2,0.8"):
        run(find(app.file_uploader, "A matrix").set_value(("m.csv", rows, "text/csv")))
        links.append(dict(app.query_params))
    assert metric(app, "True ε").value == 1.387
    assert metric(through_history(app, links[0]), "True ε").value == 1.099
    assert "matrix_file" in links[0]
    assert "matrix_file" not in copied_link(app)
