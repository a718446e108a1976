"""Each answer of the key, against the solver, a closed form or a simulation."""

import math
import re
from itertools import product
from urllib.parse import urlsplit

import numpy as np
import pytest

from spr_core import no_privacy_value, plan, solve
from spr_ui.pictures.lesson.exercises import EXERCISES, handout
from tests import oracle
from tests.oracle import PAPER, close
from tests.ui.claims import stated, weights
from tests.ui.driving import charts, open_app, words

ANSWERS = {number: answer for number, (_, answer) in enumerate(EXERCISES, 1)}


def warner(epsilon):
    return solve([1, 0], [0, 1], epsilon).matrix.max()


def linked_page(number):
    (link,) = re.findall(r"\]\(\./(.*?)\)", EXERCISES[number - 1][0])
    return open_app(urlsplit(link).path or "explorer", urlsplit(link).query)


@pytest.mark.parametrize("number", ANSWERS)
def test_each_exercise_links_to_a_page_that_opens(number):
    assert charts(linked_page(number))


def test_the_answers_are_hidden_until_asked_for_and_the_key_shows_them():
    hidden, key = open_app("exercises"), open_app("exercises", "sheet=key")
    boxes = [(box.proto.expanded, box.markdown[0].value) for box in hidden.expander]
    assert boxes == [(False, answer.strip()) for answer in ANSWERS.values()]
    assert not key.expander
    assert all(answer.strip() in words(key) for answer in ANSWERS.values())


def test_a_handout_links_to_the_server_that_it_came_from():
    sheet, key = (handout("https://example.org/spr", answers) for answers in (False, True))
    for text in (sheet, key):
        links = re.findall(r"\]\((.*?)\)", text)
        assert [link[:24] for link in links] == ["https://example.org/spr/"] * len(ANSWERS)
    assert (sheet.count("Answer."), key.count("Answer.")) == (0, len(ANSWERS))


def test_the_answers_on_randomized_response():
    rng = np.random.default_rng(0)
    share, margin = stated(ANSWERS[1], "= # %.") + stated(ANSWERS[1], "±# percentage")
    yeses = rng.binomial(260, 0.75, 200_000) + rng.binomial(740, 0.25, 200_000)
    assert (share, yeses.mean()) == (0.26, close(380, 0.001))
    assert margin == 196 * (2 * yeses / 1000).std()
    (epsilon,) = stated(ANSWERS[2], "ln 5 = #.")
    assert warner(epsilon.value) == close(5 / 6, 1e-4)
    assert stated(ANSWERS[2], "which is # %") == [0.1 * 5 / (0.1 * 5 + 0.9)]
    local, central = (stated(part, "so # people")[0].value for part in ANSWERS[9].split("Central"))
    variance = warner(1) * (1 - warner(1)) / (2 * warner(1) - 1) ** 2
    assert variance / local <= 1e-4 < variance / (local - 1)
    assert 2 / central**2 <= 1e-4 < 2 / (central - 1) ** 2  # Laplace(1) has a variance of 2
    majority = np.mean([sum(coins) >= 2 for coins in product((1, 1, 1, 0), repeat=3)])
    shown = stated(
        ANSWERS[10],
        "= #, and the majority is true # % of the time. One report at that ε is true # %",
    )
    assert shown == [math.log(27), majority, warner(math.log(27))]


def test_the_answers_on_the_papers_example():
    best = solve(*PAPER, 2)
    shown = stated(ANSWERS[3], "M₀ = (#, #) and M₁ = (#, #), so the KL divergence is #")
    assert shown == [*best.m0, *best.m1, oracle.brute_force(*PAPER, 2, "kl")]
    for objective in ("kl", "tv", "chi2"):  # exercise 4
        merged = no_privacy_value([42, 58], [21, 79], objective)
        assert merged == close(no_privacy_value([2, 40, 58], [1, 20, 79], objective))

    def score(block):
        u, v = (1 + math.expm1(5) * sum(side[at] for at in block) / sum(side) for side in PAPER)
        return u * math.log(u / v)

    totals = [score([0]) + score([1, 2]), score([0, 1]) + score([2])]
    assert stated(ANSWERS[5], "total #, and the blocks {1, 2} and {3} total #.") == totals
    assert "form a" in words(open_app("audit", "mechanism=subset-selection&eps=0.5&proof=2"))
    assert stated(ANSWERS[8], "probability #") * 2 == best.matrix[:2, 0].tolist()


def test_the_answers_on_real_surveys():
    (epsilon,) = stated(ANSWERS[6], "ln 9 = #.")
    for pair in map(weights, ("party", "berkeley")):
        kept = solve(*pair, epsilon.value, "tv").value / no_privacy_value(*pair, "tv")
        assert kept == close(0.8, 1e-4)
    drinking = weights("drinking")
    assert 3.3 < plan(*drinking, 0.5).size / plan(*drinking, 1).size < 4  # exercise 11
    (eta,) = stated(ANSWERS[13], "η = #,")
    assert eta == no_privacy_value(*drinking, "tv") / 2
    assert [solve(*drinking, 1, tolerance=eta.value + d).value > 0 for d in (-0.005, 0.005)] == [
        True,
        False,
    ]


def test_two_tiny_samples_of_one_population_usually_differ_as_much():
    seen = solve([3, 2, 1, 2], [2, 2, 3, 1], 2).value
    samples = np.random.default_rng(0).multinomial(8, np.array([5, 4, 4, 3]) / 16, (200, 2))
    assert np.mean([solve(*pair, 2).value >= seen * (1 - 1e-9) for pair in samples]) > 0.6
