import math
import re
import subprocess
import sys
from functools import partial, reduce
from itertools import combinations, pairwise, product
from urllib.parse import parse_qsl

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.stats import binom

from spr_core import audit, no_privacy_value, solve
from spr_ui.pictures import parts
from spr_ui.pictures.caching import LocalCache
from spr_ui.pictures.lesson.page import lesson
from spr_ui.pictures.lesson.steps import STEPS
from spr_ui.pictures.patches import to_json
from spr_ui.state.address import read_values
from spr_ui.state.app_scenario import Data
from spr_ui.state.pages import parameters_of
from tests import oracle
from tests.oracle import PAPER, ROOT, close
from tests.ui import claims, driving
from tests.ui.claims import Shown, trace, weights
from tests.ui.driving import find, open_app, run, through_history
from tests.ui.plain import Page

SUITABLE = ["paper", "drinking", "party", "berkeley"]


def learn(link="", **options):
    return Page("learn", partial(lesson, cache=LocalCache(), **options), link)


def stated(page, sentence):
    return claims.stated(getattr(page, "words", page), sentence)


def in_order(example):
    p0, p1 = weights(example)
    order = np.argsort(p0 / p1)
    return p0[order], p1[order]


# The right answer to each question, worked out with no look at the lesson.


def coin_answer():
    (share,) = (x for x in range(101) if math.isclose(0.75 * x + 0.25 * (100 - x), 40))
    return f"{share} %"


def promise_answer():
    warner = solve([1, 0], [0, 1], 1.1).matrix
    after = 0.1 * warner[0] / (0.1 * warner[0] + 0.9 * warner[1])
    return f"{100 * after.max():.0f} %"


def ratio_answer():
    apart, merged = ([2, 40, 58], [1, 20, 79]), ([42, 58], [21, 79])
    assert no_privacy_value(*merged) == close(no_privacy_value(*apart))
    return "Neither"


def blocks_answer():
    ratios, rng, winners = np.array([0.2, 0.5, 3, 6]), np.random.default_rng(0), set()
    for _ in range(25):
        p1 = rng.dirichlet(np.full(4, 0.7))
        gaps = (ratios - 1) * p1
        p1[2:] *= -gaps[:2].sum() / gaps[2:].sum()  # so that both sides have the same total
        groupings = [
            [list(part), [n for n in range(4) if n not in part]]
            for size in (1, 2, 3)
            for part in combinations(range(4), size)
            if 0 in part
        ]
        epsilon = rng.uniform(0.1, 8)
        best = max(
            groupings, key=lambda g: oracle.partition_value(ratios * p1, p1, epsilon, "kl", g)
        )
        winners.add(", and ".join(" with ".join(f"{r:g}" for r in ratios[part]) for part in best))
    (answer,) = winners & set(STEPS[3].replies)
    return answer


def count_answer():
    return f"{100 * 3 / (3 + 9):.0f} %"


def table_answer():
    """Find a case in which the greatest sum of scores is not the best mechanism."""
    values = [
        oracle.partition_value(*PAPER, 2.5, "kl", g)
        for g in ([[0, 1], [2, 3, 4]], [[0, 1], [2], [3, 4]])
    ]
    assert values[0] > values[1]
    assert values[0] * (math.exp(2.5) + 1) < values[1] * (math.exp(2.5) + 2)
    return "The total is divided by e^ε + s − 1"


def hockey_answer():
    assert "already above 0" in STEPS[6].question
    for example, gamma in product(SUITABLE, (1, 1.5, 2, 4)):
        found = (solve(*weights(example), x / 2, f"hockey-stick:{gamma}") for x in range(1, 17))
        for before, after in pairwise(best for best in found if best.value > 0):
            assert after.block_of.tolist() == before.block_of.tolist()
            assert after.lie_probability < before.lie_probability
    return "Same cut, fewer lies"


def histogram_answer():
    best = solve(*weights("drinking"), 2)
    low, medium = best.matrix[[1, 2]].tolist()
    assert low == medium
    return "No number is enough"


def simulated_errors(epsilon, people):
    """Return the spread of each estimate of a share, where every true answer is yes."""
    rng, truth = np.random.default_rng(0), solve([1, 0], [0, 1], epsilon).matrix.max()
    local = (rng.binomial(people, truth, 100_000) / people - (1 - truth)) / (2 * truth - 1)
    return np.array([local.std(), (rng.laplace(people, 1 / epsilon, 100_000) / people).std()])


def central_answer():
    return "Local {:.0f}, central {:.0f}".format(
        *(simulated_errors(1, 100) / simulated_errors(1, 10_000)).round(-1)
    )


def repeated(epsilon, times):
    """Return the mechanism of so many yes-or-no reports, with a column for each sequence."""
    coin = solve([1, 0], [0, 1], epsilon).matrix
    return np.array([reduce(np.kron, [row] * times) for row in coin])


def repeat_answer():
    return f"{audit(repeated(1, 7), [1, 0], [0, 1]).epsilon:.0f}"


ANSWERS = [
    *(coin_answer, promise_answer, ratio_answer, blocks_answer),
    *(count_answer, table_answer, hockey_answer),
    *(histogram_answer, central_answer, repeat_answer),
]


@pytest.mark.parametrize("number", range(1, 11))
def test_each_step_marks_only_the_true_answer_right(number):
    page, marked = learn(f"step={number}"), {}
    assert "Right. " not in page.words
    for name, answer in page.control(f"question-{number}").titles.items():
        text = page.send(f"question-{number}", name).words
        marked[answer] = "Right. " in text, "Not quite. " in text
    right = ANSWERS[number - 1]()
    assert marked.pop(right) == (True, False)
    assert list(marked.values()) == [(False, True)] * 2


@pytest.mark.parametrize("number", range(1, 11))
def test_each_chart_has_its_words_and_stays_small(number):
    for link in ("example=party&eps=50", "p0=1,2&p1=0,1&eps=0", ""):
        charts = learn(f"step={number}&{link}").charts.values()
        assert 0 < sum(len(to_json(chart.spec)) for chart in charts) < 1_000_000
        for chart in charts:
            assert len(f"{chart.title} {chart.caption}") > 30
            assert all(chart.spec["layout"][name]["title"]["text"] for name in ("xaxis", "yaxis"))
    for chart in charts:
        go.Figure(chart.spec)


def typeset(page):
    """Return the decimal numbers of the step's formal statement."""
    (text,) = (each.markdown for each in page.all(parts.Text) if "$$" in each.markdown)
    text = re.sub(r" \\cdot 10\^\{(-\d+)\}", r"e\1", re.sub(r"\(the paper's.*?\)", "", text))
    return [Shown(figure) for figure in re.findall(r"\d+\.\d+(?:e-\d+)?", text)]


def test_students_do_not_all_toss_the_same_coin_and_it_is_bent_as_stated():
    def tosses(count):
        toss, values = page.control("Toss"), page.values
        return [parts.apply(toss, values, True).link.get("coin") is None for _ in range(count)]

    page = learn()
    assert tosses(60) != tosses(60)  # alike once in 10^12
    assert np.mean(tosses(2000)) == pytest.approx(0.75, abs=0.07)  # seven standard errors
    assert "Toss 2 says" in page.send("Toss").send("Toss").words


@pytest.mark.parametrize(
    ("truth", "coin", "said"),
    [("no", "truth", "no"), ("yes", "truth", "yes"), ("no", "opposite", "yes")],
)
def test_the_report_follows_from_the_answer_and_the_coin(truth, coin, said):
    page = learn(f"tosses=1&coin={coin}").send("Suppose", truth)
    assert f"the {coin}. You report **{said}**" in page.words


def test_the_first_crowd_is_typical_and_many_crowds_spread_as_they_should():
    chances = np.convolve(binom.pmf(range(61), 60, 0.75), binom.pmf(range(141), 140, 0.25))
    estimates, page = np.arange(201) / 100 - 0.5, learn()
    (first,) = stated(page, "the coin gives # %")
    assert chances[abs(estimates - 0.3) <= abs(first.value - 0.3) + 1e-9].sum() < 0.5
    bars = page.charts["spread"].spec["data"][0]
    counts = np.bincount(np.array(bars["x"], int) + 50, bars["y"], 201)
    assert counts.sum() == 1000
    assert abs(counts.cumsum() / 1000 - chances.cumsum()).max() < 0.043  # Kolmogorov's, at 5 %
    mean, low, high = stated(page, "they give # %. At least 95 % of them lie from # % to # %")
    assert (mean, counts @ estimates / 1000) == (counts @ estimates / 1000, close(0.3, 0.02))
    assert (
        950 <= counts[(estimates > low.value - 1e-9) & (estimates < high.value + 1e-9)].sum() < 975
    )
    seen = []
    for _ in range(4):
        seen += stated(page, "the coin gives # %")
        assert seen[-1] == trace(page.charts["spread"], "this crowd")["x"][0] / 100
        page.send("Ask a new crowd")
    assert min(each.value for each in seen) < 0.3 < max(each.value for each in seen)


def test_the_crowds_estimate_follows_from_its_dots():
    page = learn()
    yes = len(trace(page.charts["crowd"], "reported yes")["x"]) / 200
    sentence = "# % reported yes. Correcting for the coin gives # %, ±# percentage points"
    raw, corrected, _ = shown = stated(page, sentence)
    assert shown == [yes, 2 * yes - 0.5, 196 * math.sqrt(0.75 / 200)]
    assert corrected.value == close(2 * raw.value - 0.5)  # a reader has only the rounded share
    assert typeset(page) == [yes, 0.25, 0.5, 2 * yes - 0.5]


@pytest.mark.parametrize("epsilon", [1.1, 2.5])
def test_what_epsilon_promises_and_costs(epsilon):
    page = learn(f"step=2&eps={epsilon}").send("Belief", 40)
    warner = solve([1, 0], [0, 1], epsilon).matrix
    after = 0.4 * warner[0] / (0.4 * warner[0] + 0.6 * warner[1])
    assert stated(page, "can rise to # % or fall to # %") == [after.max(), after.min()]
    honest = np.random.default_rng(0).binomial(30, warner.max(), 100_000) / 30
    spread = 196 * (honest / (2 * warner.max() - 1)).std()
    assert stated(page, "to about ±# percentage")[0].value == pytest.approx(spread, abs=0.7)
    factor = warner.max() / warner.min()
    assert stated(page, "At ε = # the factor is #,") == [epsilon, factor]
    assert typeset(page) == [epsilon, warner.max(), warner.min(), factor]


@pytest.mark.parametrize("example", SUITABLE)
def test_the_cut_is_praised_only_at_the_total_variation(example):
    (p0, p1), page, praised = in_order(example), learn(f"step=3&example={example}"), []
    assert stated(page, "adds the KL divergence, # nats") == [(p0 * np.log(p0 / p1)).sum()]
    steps, evidence = np.log(p0 / p1), trace(page.charts["evidence"], "these people")["y"][-1]
    spread = math.sqrt(200 * p0 @ (steps - p0 @ steps) ** 2)
    assert abs(evidence - 200 * p0 @ steps) < 0.67 * spread  # as half of all samples are
    for cut in range(1, len(p0)):
        page.send("Answers before", cut)
        errors = stated(page, "wrong with probability # under P₀, and # under P₁")
        assert errors == [p0[:cut].sum(), p1[cut:].sum()]
        if "No cut does better" in page.words:
            praised.append(cut)
            assert stated(page, "add up to #.") == [1 - np.abs(p0 - p1).sum() / 2]
    assert typeset(page) == [(p0 * np.log(p0 / p1)).sum(), np.abs(p0 - p1).sum() / 2]
    assert praised == [np.count_nonzero(p0 < p1)]


@pytest.mark.parametrize("example", SUITABLE)
def test_the_board_scores_each_grouping_and_its_hints_are_true(example):
    (p0, p1), page = weights(example), learn(f"step=4&eps=5&example={example}")
    best, ranks = solve(p0, p1, 5), np.argsort(p0 / p1).argsort()
    assert "on both sides of" in page.words
    assert typeset(page) == [oracle.brute_force(p0, p1, 5, "kl")]
    bell = {5: 52, 6: 203, 7: 877}[len(p0)]
    assert stated(page, "Of the # ways to group # answers, only #") == [
        bell,
        len(p0),
        2 ** len(p0) / 2,
    ]
    shifted = np.minimum(ranks, best.outputs - 1)
    for blocks, hint in (
        (ranks % 3, "on both sides of"),
        (0 * ranks, "has more blocks"),
        (ranks, "has fewer blocks"),
        (shifted, "The best cuts lie elsewhere"),
        (len(p0) - 1 - best.block_of, "That is the optimum"),
    ):
        page.send("board", blocks.tolist())
        groups = [np.flatnonzero(blocks == block) for block in set(blocks)]
        value = oracle.partition_value(p0, p1, 5, "kl", groups)
        shown = stated(page, "keeps # nats: # % of the best, #.")
        assert shown == [value, value / best.value, best.value]
        assert hint in page.words


@pytest.mark.parametrize(
    "sent", [None, [0, 1], [0, 0, 0, 0, 5], [0, 0, 0, 0, -1], [0.5] * 5, "01010"]
)
def test_the_board_ignores_what_is_no_grouping(sent):
    assert learn("step=4").send("board", sent).control("board").data["blocks"] == [0, 1, 0, 1, 0]


@pytest.mark.parametrize("example", SUITABLE)
def test_the_best_number_of_blocks_on_axes_that_hold_still(example):
    page, ranges = learn(f"step=5&example={example}"), []
    for epsilon in (0.1, 3.0, 8.0):
        page.send("Privacy", epsilon)
        best, lies = solve(*weights(example), epsilon), len(weights(example)[0]) - 1
        assert stated(page, "At ε = #, the best is # blocks") == [epsilon, best.outputs]
        truths = [1 / (1 + n * math.exp(-epsilon)) for n in (1, lies)]
        shown = stated(page, "With 2 blocks, # % of the reports are true. With # blocks, # % are")
        assert shown == [truths[0], lies + 1, truths[1]]
        assert typeset(page) == [best.matrix.max(), best.matrix.min()]
        free, kept = (np.array(each["y"]) for each in page.charts["kept"].spec["data"])
        assert kept.max() == close(best.value)
        assert (np.diff(free) >= 0).all()
        assert (kept <= free).all()
        ranges.append(
            [page.charts[n].spec["layout"]["yaxis"]["range"] for n in ("kept", "honesty")]
        )
    assert ranges[0] == ranges[1] == ranges[2]


@pytest.mark.parametrize("example", SUITABLE)
def test_a_reader_can_redo_each_sum_of_the_algorithm(example):
    (p0, p1), page = in_order(example), learn(f"step=6&eps=5&example={example}")
    size, best = len(p0), solve(p0, p1, 5)

    def score(start, end):
        u, v = (1 + math.expm1(5) * side[start:end].sum() for side in (p0, p1))
        return u, v, u * math.log(u / v)

    divisor = math.exp(5) + best.outputs - 1
    assert typeset(page) == [best.value * divisor, divisor, best.value]
    assert stated(page, "it scores # × ln(#/#) ≈ #") == [score(0, 1)[0], *score(0, 1)]
    (rows,) = page.send("Move", size + 2).tables  # F(2, 3)
    totals = [score(0, cut)[2] + score(cut, 3)[2] for cut in (1, 2)]
    assert [stated(row[3], "#")[0] for row in rows] == totals
    assert ["★" in row[3] for row in rows] == [total == max(totals) for total in totals]
    filled = size * (size + 1) // 2
    (rows,) = page.send("Move", filled + 1).tables
    assert [stated(row[3], "★ #") for row in rows if "★" in row[3]] == [[best.value]]
    assert page.control("Move").high == filled + 1 + best.outputs
    page.send("Move", filled + 1 + best.outputs)
    assert stated(page, "Trace back. F(1, #)") == [len(best.blocks[0])]
    assert stated(page, "completes the optimum, # nats") == [best.value]


@pytest.mark.parametrize("example", SUITABLE)
def test_the_hockey_stick_says_where_its_cut_starts_to_pay(example):
    (p0, p1), page = weights(example), learn(f"step=7&example={example}")
    assert typeset(page)[1].value > 0.2 * solve(p0, p1, 2, "tv").value  # it opens on no flat zero
    for gamma in (1.0, 2.0, 6.0):
        page.send("Cost ratio", gamma)
        objective, plain = f"hockey-stick:{gamma}", np.maximum(p0 - gamma * p1, 0).sum()
        assert "agrees with the theorem's formula at every ε" in page.words
        if (optimum := oracle.brute_force(p0, p1, 2, objective)) > 1e-12:
            assert typeset(page) == [plain, optimum]
        if plain < 1e-12:
            assert "every mechanism scores 0" in page.words
            assert solve(p0, p1, 50, objective).value < 1e-12
        elif gamma == 1:
            assert "This cut is best at every ε" in page.words
        else:
            (start,) = stated(page, "From ε = #, this cut is best. Before that, every mechanism")
            below, above = (solve(p0, p1, start.value + n * start.unit, objective) for n in (-1, 0))
            assert (below.outputs, above.outputs) == (1, 2)
            printed = max((math.expm1(5) * plain - gamma + 1) / (math.exp(5) + 1), 0)
            assert solve(p0, p1, 5, objective).value == close(printed)


@pytest.mark.parametrize("example", SUITABLE)
def test_moving_people_within_a_block_moves_only_the_ungrouped_reports(example):
    def bars(page):
        return [
            np.array(page.charts[n].spec["data"][0]["x"]) for n in ("answers", "optimum", "k-ary")
        ]

    (p0, p1), page = in_order(example), learn(f"step=8&example={example}")
    best = solve(p0, p1, 2)
    every = (1 + math.expm1(2) * np.eye(len(p0))) / (math.expm1(2) + len(p0))
    assert bars(page)[0] == close(p0)
    answers, optimum, ungrouped = bars(page.send("People who", 100))
    assert (answers.min(), answers.sum()) == (0, close(1))
    assert optimum == close(p0 @ best.matrix) == answers @ best.matrix
    assert ungrouped == close(answers @ every)
    assert stated(page, "the same. The KL divergence is # nats") == [best.value]
    assert stated(page, "change. The KL divergence is #") == [
        oracle.matrix_value(every, p0, p1, "kl")
    ]
    block = int(stated(page, "Here $P(B_#)")[0].value) - 1
    assert typeset(page) == [p0[best.blocks[block]].sum(), optimum[block]]


def test_no_histogram_is_lost_when_each_answer_has_its_own_block():
    assert solve([1, 2, 4], [4, 2, 1], 8).outputs == 3
    assert "nothing is lost" in learn("step=8&p0=1,2,4&p1=4,2,1&eps=8").words


@pytest.mark.parametrize(("epsilon", "people"), [(1, 1000), (0.1, 100), (8, 1_000_000)])
def test_the_errors_of_local_and_central_privacy_match_a_simulation(epsilon, people):
    page = learn(f"step=9&eps={epsilon}").send("People", people)
    expected = simulated_errors(epsilon, people)
    shown = stated(page, "error of # percentage points under local privacy, and # under")
    assert [each.value / 100 for each in shown] == close(expected, 0.015)
    assert [each.value for each in typeset(page)] == close(expected, 0.015)


@pytest.mark.parametrize(("epsilon", "times"), [(1.1, 9), (0.3, 1), (0.5, 5)])
def test_asking_again_matches_every_sequence_of_reports(epsilon, times):
    page = learn(f"step=10&eps={epsilon}").send("Times", times)
    matrix = repeated(epsilon, times)
    shown = stated(page, "the true answer # % of the time with fresh coins, and # %")
    assert shown == [matrix[0, matrix[0] > matrix[1]].sum(), repeated(epsilon, 1).max()]
    assert typeset(page) == [epsilon, np.log(matrix[0] / matrix[1]).max()]


def test_the_lesson_says_what_it_leaves_out():
    page = learn("step=5&example=drinking&tol=0.1&f=tv&eps=8")
    assert "does not use your divergence or uncertainty η" in page.words
    assert stated(page, "the best is # blocks") == [solve(*weights("drinking"), 8).outputs]
    assert "This is the paper's example" in learn("step=4&example=yes-no").words
    assert "Chance may explain" in learn("step=4&p0=30,21,10&p1=29,22,12").words
    assert "does not use" not in learn("step=4").words
    assert "“step” must be" in driving.words(open_app("learn", "step=11", errors=True))


@pytest.mark.parametrize(("given", "used"), [("8.5", "8"), ("50", "8"), ("0", "0.1")])
def test_an_epsilon_beyond_the_slider_is_not_replaced_without_a_word(given, used):
    for number in range(1, 11):
        page = learn(f"step={number}&eps={given}")
        shown = [each.value for each in page.all(parts.Slider) if each.label.startswith("Privacy")]
        assert (f"uses ε = {used} in place of your {given}." in page.words) == bool(shown)
        assert shown == ([] if number in (1, 3) else [float(used)])
    assert page.values.scenario.epsilon == float(given)
    assert "in place of" not in page.send("Privacy", 3).words


def test_moving_epsilon_never_moves_the_cut_of_the_hockey_stick():
    page = learn("step=7&example=drinking")
    gamma = page.control("Cost ratio").value
    assert learn("step=7&example=drinking&eps=8").control("Cost ratio").value != gamma
    assert page.send("Privacy", 8).control("Cost ratio").value == gamma


def test_another_example_starts_its_steps_afresh_and_a_link_that_does_not_fit_says_so():
    page = learn("step=4&example=party&blocks=1,2,3,4,5,6,7&gamma=3&cut=6&move=30")
    assert page.control("board").data["blocks"] == list(range(7))
    assert page.send("Example", "paper").values.link.keys() == {"step", "example", "eps", "f"}
    elsewhere = learn("step=4&blocks=1,1,2,2,2").values.on("data")
    assert "blocks" not in elsewhere.change(data=Data.of_example("drinking")).on("learn").link
    for blocks in ("1,2", "1,1,1,1,6"):
        page = learn(f"step=4&blocks={blocks}")
        assert "do not fit these 5 answers" in page.words
        assert "do not fit" not in page.send("board", [0, 0, 1, 1, 1]).words
    assert learn("step=3&cut=7").control("Answers before").value == 4
    assert "completes the optimum" in learn("step=6&move=45").words


@pytest.mark.parametrize("link", ["times=4", "blocks=0,1", "blocks=", "gamma=0.5", "reply=4"])
def test_a_damaged_parameter_is_named(link):
    (fault,) = read_values("learn", dict(parse_qsl(link, keep_blank_values=True)))[1]
    assert f"“{link.partition('=')[0]}” must be" in fault


def gestures(control):
    if isinstance(control, parts.Slider):
        return [*control.ends, round(sum(control.ends) / 2, 1)]
    if isinstance(control, parts.Choice):
        return list(control.titles)[-1:]
    return [[0, 1, 1, 2, 2]] if isinstance(control, parts.Live) else [True] * 2


def test_every_control_is_in_the_link_and_every_parameter_has_a_control():
    """`send` holds each picture against that of its link."""
    used = {"coin"}  # which a toss sets only one time in four
    for number in range(1, 11):
        page = learn(f"step={number}")
        start = page.values, page.parts
        for name, control in parts.controls_in(page.parts).items():
            links = []
            for sent in gestures(control):
                page.values, page.parts = start
                links.append(page.send(name, sent).values.link)
            assert any(link != start[0].link for link in links) or name == "step", name
            used.update(*links)
    assert used >= {each.name for each in parameters_of("learn") if each.pages == ("learn",)}


def test_an_answer_belongs_to_the_step_that_asked():
    page = learn("step=2")
    question = page.control("question-2")
    assert "Right." in page.send("question-2", "1").words
    assert "reply" not in page.send("Next").values.link
    assert parts.apply(question, page.values, "1") is page.values


def test_the_buttons_and_the_address_agree_on_the_step():
    app = open_app("learn", "step=2")
    run(find(app.button, "Next").click())
    assert (app.query_params["step"], app.title[0].value) == ("3", STEPS[2].title)
    assert through_history(app, {"eps": "2"}).title[0].value == STEPS[0].title


def test_streamlit_draws_every_step_and_never_gives_a_control_the_key_of_a_container():
    app = open_app("learn", "step=2")
    for label, step in (("Next", 3), ("← Back", 2), *(("Next", n) for n in range(3, 11))):
        assert driving.words(run(find(app.button, label).click())).startswith(STEPS[step - 1].title)
        assert driving.charts(app)
    assert "Right. " in driving.words(run(app.radio[0].set_value("2")))


def test_the_lesson_leads_to_a_poll_of_what_it_shows():
    def poll(link):
        (found,) = learn(link).all(parts.Link)
        assert found.to.page == "poll"
        return found.to.link

    usual = {"example": "paper", "eps": "2", "f": "kl"}
    assert poll("step=1") == usual | {"ask": "cheated"}
    assert poll("step=2&eps=1.5") == usual | {"ask": "cheated", "eps": "1.5", "ask_eps": "1.5"}
    scenario = {"ask": "scenario", "example": "party", "eps": "3", "f": "kl"}
    assert poll("step=4&example=party&eps=3&f=tv") == scenario


def test_no_link_leads_to_a_page_that_the_host_lacks():
    pages = ("explorer", "learn", "exercises")
    shown = [learn(f"step={n}&p0=30,21,10&p1=29,22,12", pages=pages) for n in range(1, 11)]
    assert {link.to.page for page in shown for link in page.all(parts.Link)} == {"exercises"}


WITH_NUMPY_ALONE = """
import sys
sys.modules |= dict.fromkeys("scipy pandas numba pyarrow plotly streamlit".split())
from spr_core.saving.tables import to_csv
from spr_ui.pictures import parts
from spr_ui.pictures.caching import LocalCache
from spr_ui.pictures.lesson.exercises import exercises
from spr_ui.pictures.lesson.page import lesson
from spr_ui.state.address import read_values

family = {"family": "binomial", "k": "6", "theta0": "0.3", "theta1": "0.6"}
links = [data | {"step": str(step)} for step in range(1, 11) for data in ({}, family)]
links.append({"step": "6", "move": "5", "p0": "30,21,10", "p1": "29,22,12"})
pages = [lesson(read_values("learn", link)[0], LocalCache()) for link in links]
pages.append(exercises(read_values("exercises", {"sheet": "key"})[0], "https://example.org"))
shown = [part for page in pages for part in parts.flatten(page)]
files = [to_csv(part.chart.numbers()) for part in shown if isinstance(part, parts.Plot)]
files += [part.make() for part in shown if isinstance(part, parts.Download)]
print(len(pages), min(map(len, files)) > 30)
"""


def test_the_lesson_the_exercises_and_their_files_need_only_numpy():
    command = [sys.executable, "-c", WITH_NUMPY_ALONE]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.stdout == "22 True\n", done.stderr
