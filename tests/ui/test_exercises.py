"""Each answer of the key, against the solver, a closed form or a simulation."""

import math
import re
from functools import partial
from itertools import product
from urllib.parse import parse_qsl

import numpy as np
import pytest

from spr_core import no_privacy_value, plan, solve
from spr_ui.pictures import parts
from spr_ui.pictures.lesson.exercises import exercises, handout
from spr_ui.pictures.lesson.sheet import EXERCISES
from spr_ui.state.address import names_of, read_values
from spr_ui.state.link import query
from tests import oracle
from tests.oracle import PAPER, close
from tests.ui.claims import stated, weights
from tests.ui.driving import charts, open_app, words
from tests.ui.plain import Page
from tests.ui.test_lesson import learn

ANSWERS = {number: each.answer for number, each in enumerate(EXERCISES, 1)}
POINTED_AT = {
    1: "Correcting for the coin",
    2: "At ε = 1.609",
    3: "At ε = 2, group the 5 answers",
    4: "only the likelihood ratio matters",
    5: "approx 0.8947",
    6: f"The least ε that keeps 80 % is **{stated(ANSWERS[6], 'which is #')[0].value}**",
    7: "subset-selection",
    8: "These shares stay the same",
    9: "standard error of 3.034 percentage points",
    10: "At m = 3, the majority is the true answer 84 %",
    11: "At ε = 1 you need 130 reports",
    12: "How much of the optimum is chance?",
    13: f"From η = {stated(ANSWERS[13], 'η = #,')[0].value}, P₀ and P₁ could be the same",
    14: "That holds up to **ε = 1.34**",
}
SITE = "explorer", "learn", "exercises"


def warner(epsilon):
    return solve([1, 0], [0, 1], epsilon).matrix.max()


def sheet(link="", address="https://example.org", pages=None):
    return Page("exercises", partial(exercises, address=address, pages=pages), link)


@pytest.mark.parametrize("number", ANSWERS)
def test_each_exercise_opens_on_what_it_points_at(number):
    to = sheet().all(parts.Link)[number - 1].to
    if to.page == "learn":
        page = learn(query(to.link))
        drawn, text = page.charts, page.words
    else:
        app = open_app(to.page, query(to.link))
        drawn, text = charts(app), f"{words(app)} {[menu.value for menu in app.selectbox]}"
    assert drawn
    assert POINTED_AT[number] in text


def test_no_link_has_a_parameter_that_its_page_would_ignore_or_refuse():
    stand_ins = (each.stand_in.place for each in EXERCISES if each.stand_in)
    for _, page, text in (*(each.place for each in EXERCISES), *stand_ins):
        link = dict(parse_qsl(text))
        assert link.keys() <= names_of(page)
        assert not read_values(page, link)[1]


def test_the_answers_are_hidden_until_asked_for_and_the_key_shows_them():
    hidden, key = sheet(), sheet().send("Sheet", "key")
    boxes = [(box.open, box.parts[0].markdown.replace("\\", "")) for box in hidden.all(parts.Fold)]
    assert boxes == [(False, answer) for answer in ANSWERS.values()]
    assert not key.all(parts.Fold)
    assert all(answer in key.words for answer in ANSWERS.values())
    assert len(open_app("exercises").expander) == len(ANSWERS)


def test_a_handout_links_to_the_server_that_it_came_from():
    pages = (sheet(link, "https://example.org/spr") for link in ("", "sheet=key"))
    plain, key = (page.all(parts.Download)[0].make() for page in pages)
    for text in (plain, key):
        links = re.findall(r"\]\((.*?)\)", text)
        assert [link[:24] for link in links] == ["https://example.org/spr/"] * len(ANSWERS)
        assert "open only" not in text
    assert (plain.count("Answer."), key.count("Answer.")) == (0, len(ANSWERS))


@pytest.mark.parametrize(
    "host", ["127.0.0.1:8501", "127.1.2.3", "localhost", "a.localhost.", "[::1]:80", "0.0.0.0"]
)
def test_a_handout_never_links_to_a_loopback_address_without_saying_so(host):
    for text in (handout(f"http://{host}", False), sheet(address=f"http://{host}").words):
        assert "open only on a computer that runs the dashboard" in text


def test_on_the_site_each_exercise_links_inside_it_or_says_that_it_needs_the_app():
    page, text = sheet(pages=SITE), handout("https://example.org", False, SITE)
    links = page.all(parts.Link)
    assert {link.to.page for link in links} == {"explorer", "learn"}
    assert set(re.findall(r"example.org/(\w*)", text)) == {"", "learn"}
    marked = page.words.count("needs the full app")
    assert marked == text.count("needs the full app") == len(ANSWERS) - len(links) <= 2
    assert "inversely proportional" in page.words
    assert "inversely proportional" not in sheet().words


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
    (epsilon,) = stated(ANSWERS[6], "ln 9, which is #")
    for pair in map(weights, ("party", "berkeley")):
        below, kept = (
            solve(*pair, epsilon.value - less, "tv").value / no_privacy_value(*pair, "tv")
            for less in (epsilon.unit, 0)
        )
        assert below < 0.8 <= kept == close(0.8, 2e-4)
    drinking = weights("drinking")
    assert 3.3 < plan(*drinking, 0.5).size / plan(*drinking, 1).size < 4  # exercise 11
    assert 3.3 < solve(*drinking, 1).value / solve(*drinking, 0.5).value < 4  # and its hint
    (eta,) = stated(ANSWERS[13], "η = #,")
    assert 0 < eta.value - no_privacy_value(*drinking, "tv") / 2 < eta.unit
    assert [solve(*drinking, 1, tolerance=eta.value + d).value > 0 for d in (-eta.unit, 0)] == [
        True,
        False,
    ]


def test_two_tiny_samples_of_one_population_usually_differ_as_much():
    seen = solve([3, 2, 1, 2], [2, 2, 3, 1], 2).value
    samples = np.random.default_rng(0).multinomial(8, np.array([5, 4, 4, 3]) / 16, (200, 2))
    assert np.mean([solve(*pair, 2).value >= seen * (1 - 1e-9) for pair in samples]) > 0.6


def test_the_epsilon_that_is_chosen_from_both_sides():
    drinking = weights("drinking")
    before = sum(drinking)[3:].sum() / 2
    assert stated(EXERCISES[13].question, "is # % sure") == [before]
    least, greatest, strict, size = (
        stated(ANSWERS[14], words)[0].value
        for words in ("enough at ε = #", "up to ε = #", "at most #", "takes # pupils")
    )
    assert plan(*drinking, least).size <= 200 < plan(*drinking, least - 0.01).size
    assert plan(*drinking, 1).size == stated(EXERCISES[13].stand_in.hint, "takes #")[0].value < 200
    assert plan(*drinking, strict).size == size
    for epsilon, limit in ((greatest, 0.5), (strict, 0.3)):
        for step in (0, 0.01):
            joint = sum(drinking)[:, None] * plan(*drinking, epsilon + step).mechanism.matrix
            assert ((joint[3:].sum(axis=0) / joint.sum(axis=0)).max() > limit) == bool(step)
