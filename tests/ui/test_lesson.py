import math
import re
from functools import reduce
from itertools import combinations, pairwise, product
from urllib.parse import parse_qsl

import numpy as np
import pytest

from spr_core import audit, no_privacy_value, solve
from spr_ui.views.learn.steps import STEPS
from tests import oracle
from tests.oracle import PAPER, close
from tests.ui.claims import Shown, check_charts, stated, tables, trace, weights
from tests.ui.driving import change, chart, find, go_back, live, open_app, run, sliders, words

SUITABLE = ["paper", "drinking", "party", "berkeley"]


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
    for query in ("example=party&eps=50", "p0=1,2&p1=0,1&eps=0", ""):
        app = open_app("learn", f"step={number}&{query}")
        check_charts(app, deeply=not query)
    marked = {}
    for answer in app.radio(key=f"question-{number}").options:
        text = words(run(app.radio(key=f"question-{number}").set_value(answer)))
        marked[answer] = "Right. " in text, "Not quite. " in text
    right = ANSWERS[number - 1]()
    assert marked.pop(right) == (True, False)
    assert list(marked.values()) == [(False, True)] * 2


def typeset(app):
    """Return the decimal numbers of the step's formal statement."""
    (text,) = (each.value for each in app.markdown if "$$" in each.value)
    text = re.sub(r" \\cdot 10\^\{(-\d+)\}", r"e\1", re.sub(r"\(the paper's.*?\)", "", text))
    return [Shown(figure) for figure in re.findall(r"\d+\.\d+(?:e-\d+)?", text)]


def test_students_do_not_all_toss_the_same_coin():
    def tosses():
        app = open_app("learn")
        return ["truth." in run(find(app.button, "Toss").click()).info[0].value for _ in range(12)]

    first = tosses()
    assert any(tosses() != first for _ in range(4))  # all five alike once in 1,000,000


def test_the_crowds_estimate_follows_from_its_dots():
    app = open_app("learn")
    yes = len(trace(chart(app, "crowd"), "reported yes")["x"]) / 200
    sentence = "# % reported yes. Correcting for the coin gives # %, ±# percentage points"
    raw, corrected, _ = shown = stated(app, sentence)
    assert shown == [yes, 2 * yes - 0.5, 196 * math.sqrt(0.75 / 200)]
    assert corrected.value == close(2 * raw.value - 0.5)  # a reader has only the rounded share
    assert typeset(app) == [yes, 0.25, 0.5, 2 * yes - 0.5]


@pytest.mark.parametrize("epsilon", [1.1, 2.5])
def test_what_epsilon_promises_and_costs(epsilon):
    app = change(sliders(open_app("learn", f"step=2&eps={epsilon}")), "Belief", 40)
    warner = solve([1, 0], [0, 1], epsilon).matrix
    after = 0.4 * warner[0] / (0.4 * warner[0] + 0.6 * warner[1])
    assert stated(app, "can rise to # % or fall to # %") == [after.max(), after.min()]
    honest = np.random.default_rng(0).binomial(30, warner.max(), 100_000) / 30
    spread = 196 * (honest / (2 * warner.max() - 1)).std()
    assert stated(app, "to about ±# percentage")[0].value == pytest.approx(spread, abs=0.7)
    factor = warner.max() / warner.min()
    assert stated(app, "At ε = # the factor is #,") == [epsilon, factor]
    assert typeset(app) == [epsilon, warner.max(), warner.min(), factor]


@pytest.mark.parametrize("example", SUITABLE)
def test_the_cut_is_praised_only_at_the_total_variation(example):
    (p0, p1), app, praised = in_order(example), open_app("learn", f"step=3&example={example}"), []
    assert stated(app, "adds the KL divergence, # nats") == [(p0 * np.log(p0 / p1)).sum()]
    for cut in range(1, len(p0)):
        change(sliders(app), "Answers before", cut)
        errors = stated(app, "wrong with probability # under P₀, and # under P₁")
        assert errors == [p0[:cut].sum(), p1[cut:].sum()]
        if "No cut does better" in words(app):
            praised.append(cut)
            assert stated(app, "add up to #.") == [1 - np.abs(p0 - p1).sum() / 2]
    assert typeset(app) == [(p0 * np.log(p0 / p1)).sum(), np.abs(p0 - p1).sum() / 2]
    assert praised == [np.count_nonzero(p0 < p1)]


def place(app, blocks):
    return run(live(app, "board")[0].set_value(blocks))


@pytest.mark.parametrize("example", SUITABLE)
def test_the_board_scores_each_grouping_and_its_hints_are_true(example):
    (p0, p1), app = weights(example), open_app("learn", f"step=4&eps=5&example={example}")
    best, ranks = solve(p0, p1, 5), np.argsort(p0 / p1).argsort()
    assert "on both sides of" in words(app)
    assert typeset(app) == [oracle.brute_force(p0, p1, 5, "kl")]
    bell = {5: 52, 6: 203, 7: 877}[len(p0)]
    assert stated(app, "Of the # ways to group # answers, only #") == [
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
        place(app, blocks.tolist())
        groups = [np.flatnonzero(blocks == block) for block in set(blocks)]
        value = oracle.partition_value(p0, p1, 5, "kl", groups)
        shown = stated(app.get("progress")[0].proto.text, "keeps # nats: # % of the best, #.")
        assert shown == [value, value / best.value, best.value]
        assert hint in words(app)


@pytest.mark.parametrize(
    "sent", [None, [0, 1], [0, 0, 0, 0, 5], [0, 0, 0, 0, -1], [0.5] * 5, "01010"]
)
def test_the_board_ignores_what_is_no_grouping(sent):
    assert live(place(open_app("learn", "step=4"), sent), "board")[0].blocks == [0, 1, 0, 1, 0]


@pytest.mark.parametrize("example", SUITABLE)
def test_the_best_number_of_blocks_on_axes_that_hold_still(example):
    app, ranges = open_app("learn", f"step=5&example={example}"), []
    for epsilon in (0.1, 3.0, 8.0):
        change(sliders(app), "Privacy", epsilon)
        best, lies = solve(*weights(example), epsilon), len(weights(example)[0]) - 1
        assert stated(app, "At ε = #, the best is # blocks") == [epsilon, best.outputs]
        truths = [1 / (1 + n * math.exp(-epsilon)) for n in (1, lies)]
        shown = stated(app, "With 2 blocks, # % of the reports are true. With # blocks, # % are")
        assert shown == [truths[0], lies + 1, truths[1]]
        assert typeset(app) == [best.matrix.max(), best.matrix.min()]
        free, kept = (np.array(each["y"]) for each in chart(app, "kept").spec["data"])
        assert kept.max() == close(best.value)
        assert (np.diff(free) >= 0).all()
        assert (kept <= free).all()
        ranges.append([chart(app, n).spec["layout"]["yaxis"]["range"] for n in ("kept", "honesty")])
    assert ranges[0] == ranges[1] == ranges[2]


@pytest.mark.parametrize("example", SUITABLE)
def test_a_reader_can_redo_each_sum_of_the_algorithm(example):
    (p0, p1), app = in_order(example), open_app("learn", f"step=6&eps=5&example={example}")
    size, best = len(p0), solve(p0, p1, 5)

    def score(start, end):
        u, v = (1 + math.expm1(5) * side[start:end].sum() for side in (p0, p1))
        return u, v, u * math.log(u / v)

    divisor = math.exp(5) + best.outputs - 1
    assert typeset(app) == [best.value * divisor, divisor, best.value]
    assert stated(app, "it scores # × ln(#/#) ≈ #") == [score(0, 1)[0], *score(0, 1)]
    (rows,) = tables(change(sliders(app), "Move", size + 2))  # F(2, 3)
    totals = [score(0, cut)[2] + score(cut, 3)[2] for cut in (1, 2)]
    assert [stated(row[3], "#")[0] for row in rows[1:]] == totals
    assert ["★" in row[3] for row in rows[1:]] == [total == max(totals) for total in totals]
    filled = size * (size + 1) // 2
    (rows,) = tables(change(sliders(app), "Move", filled + 1))
    assert [stated(row[3], "★ #") for row in rows if "★" in row[3]] == [[best.value]]
    assert find(sliders(app), "Move").max == filled + 1 + best.outputs
    change(sliders(app), "Move", filled + 1 + best.outputs)
    assert stated(app, "Trace back. F(1, #)") == [len(best.blocks[0])]
    assert stated(app, "completes the optimum, # nats") == [best.value]


@pytest.mark.parametrize("example", SUITABLE)
def test_the_hockey_stick_says_where_its_cut_starts_to_pay(example):
    (p0, p1), app = weights(example), open_app("learn", f"step=7&example={example}")
    assert typeset(app)[1].value > 0.2 * solve(p0, p1, 2, "tv").value  # it opens on no flat zero
    for gamma in (1.0, 2.0, 6.0):
        change(sliders(app), "Cost ratio", gamma)
        objective, plain = f"hockey-stick:{gamma}", np.maximum(p0 - gamma * p1, 0).sum()
        assert "agrees with the theorem's formula at every ε" in words(app)
        if (optimum := oracle.brute_force(p0, p1, 2, objective)) > 1e-12:
            assert typeset(app) == [plain, optimum]
        if plain < 1e-12:
            assert "every mechanism scores 0" in words(app)
            assert solve(p0, p1, 50, objective).value < 1e-12
        elif gamma == 1:
            assert "This cut is best at every ε" in words(app)
        else:
            (start,) = stated(app, "Up to ε = #, every mechanism scores 0")
            below, above = (solve(p0, p1, start.value + n * start.unit, objective) for n in (-1, 1))
            assert (below.outputs, above.outputs) == (1, 2)
            printed = max((math.expm1(5) * plain - gamma + 1) / (math.exp(5) + 1), 0)
            assert solve(p0, p1, 5, objective).value == close(printed)


@pytest.mark.parametrize("example", SUITABLE)
def test_moving_people_within_a_block_moves_only_the_ungrouped_reports(example):
    def bars(app):
        return [
            np.array(chart(app, n).spec["data"][0]["x"]) for n in ("answers", "optimum", "k-ary")
        ]

    (p0, p1), app = in_order(example), open_app("learn", f"step=8&example={example}")
    best = solve(p0, p1, 2)
    every = (1 + math.expm1(2) * np.eye(len(p0))) / (math.expm1(2) + len(p0))
    assert bars(app)[0] == close(p0)
    answers, optimum, ungrouped = bars(change(sliders(app), "People who", 100))
    assert (answers.min(), answers.sum()) == (0, close(1))
    assert optimum == close(p0 @ best.matrix) == answers @ best.matrix
    assert ungrouped == close(answers @ every)
    assert stated(app, "the same. The KL divergence is # nats") == [best.value]
    assert stated(app, "change. The KL divergence is #") == [
        oracle.matrix_value(every, p0, p1, "kl")
    ]
    block = int(stated(app, "Here $P(B_#)")[0].value) - 1
    assert typeset(app) == [p0[best.blocks[block]].sum(), optimum[block]]


def test_no_histogram_is_lost_when_each_answer_has_its_own_block():
    assert solve([1, 2, 4], [4, 2, 1], 8).outputs == 3
    assert "nothing is lost" in words(open_app("learn", "step=8&p0=1,2,4&p1=4,2,1&eps=8"))


@pytest.mark.parametrize(("epsilon", "people"), [(1, 1000), (0.1, 100), (8, 1_000_000)])
def test_the_errors_of_local_and_central_privacy_match_a_simulation(epsilon, people):
    app = change(sliders(open_app("learn", f"step=9&eps={epsilon}")), "People", people)
    expected = simulated_errors(epsilon, people)
    shown = stated(app, "error of # percentage points under local privacy, and # under")
    assert [each.value / 100 for each in shown] == close(expected, 0.015)
    assert [each.value for each in typeset(app)] == close(expected, 0.015)


@pytest.mark.parametrize(("epsilon", "times"), [(1.1, 9), (0.3, 1), (0.5, 5)])
def test_asking_again_matches_every_sequence_of_reports(epsilon, times):
    app = change(sliders(open_app("learn", f"step=10&eps={epsilon}")), "Times", times)
    matrix = repeated(epsilon, times)
    shown = stated(app, "the true answer # % of the time with fresh coins, and # %")
    assert shown == [matrix[0, matrix[0] > matrix[1]].sum(), repeated(epsilon, 1).max()]
    assert typeset(app) == [epsilon, np.log(matrix[0] / matrix[1]).max()]


def test_the_lesson_says_what_it_leaves_out():
    app = open_app("learn", "step=5&example=drinking&tol=0.1&f=tv&eps=8")
    assert "does not use your divergence or uncertainty η" in words(app)
    assert stated(app, "the best is # blocks") == [solve(*weights("drinking"), 8).outputs]
    assert "This is the paper's example" in words(open_app("learn", "step=4&example=yes-no"))
    assert "Chance may explain" in words(open_app("learn", "step=4&p0=30,21,10&p1=29,22,12"))
    assert "does not use" not in words(open_app("learn", "step=4"))
    assert "“step” must be" in words(open_app("learn", "step=11", errors=True))


def test_the_buttons_and_the_address_agree_on_the_step():
    app = run(find(open_app("learn", "step=2").button, "Next").click())
    assert (app.query_params["step"], app.title[0].value) == ("3", STEPS[2].title)
    assert go_back(app, without="step").title[0].value == STEPS[0].title


def test_going_back_and_forth_never_gives_a_control_the_key_of_a_container():
    app = open_app("learn", "step=2")
    for label, step in (("Next", 3), ("← Back", 2), ("Next", 3), ("Next", 4)):
        assert run(find(app.button, label).click()).title[0].value == STEPS[step - 1].title


def test_the_lesson_leads_to_a_poll_of_what_it_shows():
    def poll(query):
        (link,) = open_app("learn", query).get("page_link")
        assert link.proto.page == "poll"
        return dict(parse_qsl(link.proto.query_string))

    assert poll("step=1") == {"ask": "cheated"}
    assert poll("step=2&eps=1.5") == {"ask": "cheated", "eps": "1.5"}
    scenario = {"ask": "scenario", "example": "party", "eps": "3", "f": "kl"}
    assert poll("step=4&example=party&eps=3&f=tv") == scenario
