"""The first screen of /tradeoff, against /test, the library and a simulated observer."""

import math
from urllib.parse import urlencode

import numpy as np
import plotly.graph_objects as go
import pytest

from spr_core import InputError, decide, example, plan, sample_size_bound, solve, study_size
from spr_core.saving.tables import to_csv
from spr_ui.pictures import parts
from spr_ui.pictures.caching import LocalCache
from spr_ui.pictures.disclosure import respondent_sentence
from spr_ui.pictures.results import Results
from spr_ui.pictures.study_plan import Plan
from spr_ui.pictures.tradeoff.first_screen import first_screen
from spr_ui.pictures.tradeoff.sides import Sides
from spr_ui.state.link import query
from spr_ui.state.pages.tradeoff import ABOUT
from tests.ui.claims import stated, trace, weights
from tests.ui.driving import change, chart, find, heading, open_app, run, sliders, words
from tests.ui.plain import Page

CACHE = LocalCache(20_000)
DRINKING, HEAVY = weights("drinking"), np.arange(5) >= 3
MIXTURE = sum(DRINKING) / 2
slow = pytest.mark.slow


def screen(link, stages=1, cache=CACHE):
    """Open the screen after so many stages of its slow work. The second is only the rival's."""

    def compute(values):
        sides = Sides(values, Plan.of(values, Results(values.scenario, cache)))
        for work in [sides.planned, sides.least, sides.greatest][: 3 * stages]:
            work.run()
        assert stages < 2 or sides.advance() or sides.unmerged.found
        return first_screen(sides, [])

    return Page("tradeoff", compute, link)


def curve(page, name, series):
    drawn = trace(page.charts[name], series)
    return {x: y for x, y in zip(drawn["x"], drawn["y"], strict=True) if y is not None}


def watched(matrix, prior, people=400_000):
    """Count how often each answer lay behind each report, as a patient observer could."""
    rng = np.random.default_rng(0)
    answers = rng.multinomial(people, prior)
    return np.array([rng.multinomial(n, row) for n, row in zip(answers, matrix, strict=True)])


def most_believed(counts, chosen):
    return (counts[chosen].sum(axis=0) / counts.sum(axis=0)).max()


def exact_belief(pair, epsilon, prior, chosen, **options):
    return most_believed(prior[:, None] * plan(*pair, epsilon, **options).mechanism.matrix, chosen)


def rescaled(prior, chosen, belief):
    return prior * np.where(
        chosen, belief / prior[chosen].sum(), (1 - belief) / prior[~chosen].sum()
    )


@pytest.mark.parametrize(
    ("link", "epsilon", "prior", "chosen", "named"),
    [
        ("", 1, MIXTURE, HEAVY, "“high” or “very high”"),
        ("about=5", 1, MIXTURE, np.arange(5) == 4, "“very high”"),
        ("about=1,4&prior=p1", 2, DRINKING[1], np.arange(5) % 3 == 0, "“very low” or “high”"),
        ("prior=uniform", 5, np.full(5, 0.2), np.arange(5) == 2, "“medium”"),
        (
            "belief=3&prior=p0",
            1,
            rescaled(DRINKING[0], HEAVY, 0.03),
            HEAVY,
            "“high” or “very high”",
        ),
    ],
)
def test_a_simulated_observer_bears_out_each_figure(link, epsilon, prior, chosen, named):
    page = screen(f"example=drinking&eps={epsilon}&{link}", stages=0)
    best = solve(*DRINKING, epsilon)
    rng = np.random.default_rng(1)
    answers, counts = rng.choice(5, 500_000, p=prior), np.zeros((5, best.outputs))
    np.add.at(counts, (answers, best.privatize(answers, rng)), 1)
    before, after = stated(page.words, f"answer is {named} from # % to # %, and no higher.")
    assert before.value == pytest.approx(chosen[answers].mean(), abs=0.003)
    assert after.value == pytest.approx(most_believed(counts, chosen), abs=0.005)
    assert 0 <= after.value - most_believed(prior[:, None] * best.matrix, chosen) < after.unit

    told = "stays at # %" if "stays at" in page.words else "rises from # % to # %"
    *guesses, rival = (x.value for x in stated(page.words, f"answer {told} (# % with random"))
    plain = watched((1 + math.expm1(epsilon) * np.eye(5)) / (math.exp(epsilon) + 4), prior)
    seen = counts.sum(axis=1).max(), counts.max(axis=0).sum(), plain.max(axis=0).sum() * 5 / 4
    assert [guesses[0], guesses[-1], rival] == pytest.approx(np.divide(seen, 500_000), abs=0.004)

    # The worst mechanism asks about just those answers.
    direct = (1 + math.expm1(epsilon) * np.eye(2)[chosen.astype(int)]) / (math.exp(epsilon) + 1)
    worst = most_believed(watched(direct, prior), chosen)
    assert stated(page.words, "belief past # %")[0].value == pytest.approx(worst, abs=0.005)
    assert ("This is the worst case" in page.words) == ("about" not in link)


def test_so_many_people_give_the_power_and_the_level_that_are_stated():
    page, best = screen("example=drinking&eps=1", stages=0), solve(*DRINKING, 1)
    size = int(stated(page.words, "At ε = 1 you need # people.")[0].value)
    power, level = (x.value for x in stated(page.words, "with # % power and # % false alarms"))
    rejects = np.array(
        [decide(best.m0, best.m1, [n, size - n]).p_value <= level for n in range(size + 1)]
    )
    rng = np.random.default_rng(2)
    alarms, found = (
        rejects[(best.privatize(rng.choice(5, (5_000, size), p=side), rng) == 0).sum(axis=1)].mean()
        for side in DRINKING
    )
    assert (size, power, level) == (130, 0.8, 0.05)
    assert alarms < level + 0.01
    assert power - 0.015 < found < power + 0.05


def test_both_charts_hold_the_librarys_numbers():
    page = screen("example=drinking&eps=1", stages=2)
    sizes, beliefs = (curve(page, name, "planned study") for name in ("people", "belief"))
    rival, bounds = (
        curve(page, "people", x) for x in ("randomized response", "no study can reach")
    )
    assert [sizes[x] for x in (0.5, 1, 2, 8)] == [470, 130, 45, 14]
    # Here the design that a link means is not the one that `plan` chooses.
    assert stated(open_app("test", "example=drinking&eps=4"), "need # reports") == [sizes[4]]
    moved = screen("example=drinking&eps=3.3", stages=2)
    assert all(moved.charts[x].spec["layout"] == page.charts[x].spec["layout"] for x in page.charts)
    assert list(sizes) == list(beliefs) == list(bounds)
    assert all(bounds[x] == sample_size_bound(*DRINKING, x) < sizes[x] for x in sizes)
    plain = (1 + math.expm1(4) * np.eye(5)) / (math.exp(4) + 4)
    assert (rival[1], rival[4]) == (341, study_size(*(side @ plain for side in DRINKING)))
    assert stated(
        page.words, "5 answers needs #. No study at this ε can do with fewer than #."
    ) == [
        341,
        71,
    ]
    for x, worst in curve(page, "belief", "worst that ε allows").items():
        assert worst / (1 - worst) == pytest.approx(math.exp(x) * 0.2063 / 0.7937, rel=1e-3)
    for x in (0.5, 6):
        assert beliefs[x] == pytest.approx(exact_belief(DRINKING, x, MIXTURE, HEAVY))
    for each in page.charts.values():
        go.Figure(each.spec)
        assert to_csv(each.numbers()).count(b"\nplanned study,") == len(sizes)


@pytest.mark.parametrize(
    "link",
    [
        "example=party&eps=0.7&alpha=1&power=90",
        "example=drinking&eps=3&question=differ&alternative=greater&tol=0.02",
        "example=yes-no&eps=1&question=share&margin=8",
        pytest.param("example=drinking&eps=1&device=die", marks=slow),
        pytest.param("example=party&eps=5&design=own&f=tv&tol=0.02&ell=3", marks=slow),
    ],
)
def test_the_button_leads_to_the_same_size_on_the_test_page(link):
    page = screen(link, stages=0)
    (onward,) = page.all(parts.Link)
    there = open_app(onward.to.page, query(onward.to.link))
    size = stated(page.words, "you need # pe")[0].value
    assert heading(there).split(" you need")[0] == page.words.split(" you need")[0]
    assert stated(there, "you need # report") == [size]
    assert stated(open_app("test", link), "you need # report") == [size]
    assert ("fewer than" in page.words) == ("question" not in link)


@pytest.mark.parametrize(
    ("name", "people"),
    [
        ("drinking", 200),
        *(pytest.param(*case, marks=slow) for case in (("drinking", 45), ("party", 13))),
        pytest.param("berkeley", 20, marks=slow),
    ],
)
def test_no_smaller_epsilon_would_do_for_the_people_at_hand(name, people):
    page = screen(f"example={name}&eps=1&people={people}")
    least = stated(page.words, "The least ε for them is #.")[0].value
    at_most = stated(page.send("use-people").words, f"At ε = {least:g} you need # people")[0].value
    assert at_most <= people
    assert page.control("use-people").disabled
    for step in range(1, 40 if people < 200 else 4):
        there = screen(f"example={name}&eps={round(least - step / 100, 2)}", stages=0)
        assert stated(there.words, "you need # people")[0].value > people


@pytest.mark.parametrize(
    ("about", "limit"), [("4-5", 50), ("5", 30), pytest.param("2", 40, marks=slow)]
)
def test_the_belief_passes_its_limit_one_step_after_the_greatest_epsilon(about, limit):
    page = screen(f"example=drinking&eps=1&about={about}&limit={limit}")
    greatest = stated(page.words, "That holds up to ε = #.")[0].value
    chosen = np.isin(np.arange(5), range(*page.values[ABOUT][0]))
    within, past = (exact_belief(DRINKING, greatest + x, MIXTURE, chosen) for x in (0, 0.01))
    assert within <= limit / 100 < past
    drawn = curve(page, "belief", "planned study")
    assert max(belief for x, belief in drawn.items() if x <= greatest) <= limit / 100
    assert stated(page.send("use-belief").words, "% to # %")[0].value <= limit / 100 + 1e-12


def test_the_line_of_beliefs_breaks_where_an_answer_gets_a_block_of_its_own():
    drawn = trace(screen("example=drinking&eps=1&about=5").charts["belief"], "planned study")
    (gap,) = (at for at, y in enumerate(drawn["y"]) if y is None)
    sides = [plan(*DRINKING, drawn["x"][at]).mechanism.blocks[0] for at in (gap - 1, gap + 1)]
    assert list(map(len, sides)) == [2, 1]


def test_a_design_that_the_link_names_is_said_and_can_be_given_up():
    page = screen("example=drinking&eps=5&design=own&f=tv", stages=0)
    assert "2 blocks of answers and is the best for the total variation" in page.words
    assert "is the best for" not in page.send("Use the recommended").words


def test_the_verdict_on_both_wishes():
    page = screen("example=drinking&eps=1")
    epsilon, size, belief = stated(
        page.words, "ε = # meets both wishes: it takes # people, and the belief reaches at most # %"
    )
    assert size.value == plan(*DRINKING, epsilon.value).size <= 200
    assert 0 <= belief.value - exact_belief(DRINKING, epsilon.value, MIXTURE, HEAVY) < 0.001
    told = "No ε meets both wishes. To keep the belief within 30 % takes # people, at ε = #."
    assert stated(page.send("Belief must", "30 %").words, told) == [487, 0.49]
    assert plan(*DRINKING, 0.49).size == 487
    assert "meets both wishes:" in page.send("People I can", "487").words
    assert "It starts above that, at 20.6 %" in page.send("Belief must", "20").words
    assert page.control("use-belief").disabled
    assert "too few at any ε" in page.send("People I can", "12").words
    assert plan(*DRINKING, 50).size > 12


def test_taking_an_epsilon_over_keeps_the_observer_to_the_same_answers():
    page = screen("example=drinking&eps=5")
    assert "is “medium” from" in page.words
    assert "is “medium” from" in page.send("use-people").words
    assert page.values.link["about"] == "3"
    assert "about" not in screen("example=drinking&eps=1").send("use-people").values.link


def test_the_answers_are_picked_and_go_with_their_hypotheses():
    page = screen("example=drinking&eps=1", stages=0).send("The observer wonders", ["4", "0"])
    assert page.values.link["about"] == "1,5"
    assert [fold.open for fold in page.all(parts.Fold)] == [False, True]
    with pytest.raises(InputError, match="leave some out"):
        page.send("The observer wonders", list("01234"))
    assert "from 60 % to" in page.send("Belief at first", "60").words
    other = screen("example=party", stages=0).values.scenario
    assert not {"about", "belief"} & page.values.with_scenario(other).link.keys()
    assert "names answer 9, but there are only 5" in screen("about=5-9", stages=0).words


def test_a_number_has_beliefs_in_ranges_and_no_guess():
    page = screen("family=gaussian&k=40&theta0=170,8&theta1=176,8&eps=1", stages=0)
    assert "chance of guessing the answer" not in page.words
    page.send("The answer is at least", "180").send("and below", "190")
    low, high, before = stated(page.words, "answer is between # and # from # %")
    assert 178 < low.value <= 180 and 190 <= high.value < 192  # noqa: PT018
    shares = (
        math.erf((x.value - mean) / 8 / 2**0.5) / 4 for mean in (170, 176) for x in (high, low)
    )
    assert before == np.dot(list(shares), [1, -1, 1, -1])
    with pytest.raises(InputError, match="end above its start"):
        page.send("and below", "100")


def test_answers_that_are_too_many_to_list_are_typed():
    page = screen("family=zipf&k=250&theta0=1&theta1=1.5&eps=1&design=kl&ell=2", stages=0)
    assert "answer is “2” or “7” from" in page.send("about-names", "7; 2").words
    with pytest.raises(InputError, match="no answer “251”"):
        page.send("about-names", "251")


@pytest.mark.parametrize(
    ("link", "reason"),
    [
        ("example=drinking&eps=0", "At ε = 0 a report says nothing"),
        ("p0=1,2&p1=2,4", "P₀ and P₁ are equal"),
        ("p0=1&p1=1", "P₀ and P₁ are equal"),
        ("example=drinking&ell=1", "With one output"),
        ("example=drinking&tol=0.2", "could be equal"),
        ("example=drinking&eps=1e-9", "you need more than 10¹⁵ people"),
        ("p0=1,0,1&p1=0,0,1&about=2&eps=1", "cannot raise the belief"),
    ],
)
def test_a_screen_with_no_study_says_why(link, reason):
    page = screen(link)
    assert reason in page.words
    assert all(to_csv(each.numbers()) and go.Figure(each.spec) for each in page.charts.values())


def test_the_sizes_hold_their_place_until_they_arrive():
    early, late = (screen("example=drinking&eps=1", *x) for x in ((0, LocalCache()), (2,)))
    assert list(map(type, parts.flatten(early.parts))) == list(map(type, parts.flatten(late.parts)))
    assert early.all(parts.Heading) == late.all(parts.Heading)
    assert curve(early, "people", "planned study") == {1: 130}


def test_the_page_finishes_its_work_and_keeps_its_controls_in_the_link():
    app = open_app("tradeoff", "example=yes-no&eps=1")
    assert len(trace(chart(app, "people"), "randomized response")["x"]) > 8
    change(change(app.text_input, "People I can ask", 30).multiselect, "The observer", ["0"])
    run(app.button(key="button-use-people").click())
    assert stated(app, "you need # people")[0].value <= 30
    assert words(open_app("tradeoff", urlencode(app.query_params))) == words(app)
    assert "must be above" in words(change(app.text_input, "Power", 4, errors=True))
    assert "you need" in words(change(app.text_input, "Power", 80))
    assert "At ε = 2.5 you" in words(run(find(sliders(app), "Privacy").set_value(2.5, moving=True)))
    for damaged in ("about=0", "about=3-2", "about=1;2", "limit=100", "people=0", "prior=x"):
        app = open_app("tradeoff", f"example=yes-no&{damaged}", errors=True)
        assert f"“{damaged.partition('=')[0]}” must be" in words(app)


def test_the_sentence_for_respondents_holds_whatever_else_the_observer_believes():
    best, pair = solve(*DRINKING, 1), example("drinking")
    sentence = respondent_sentence(pair.labels, best.block_of, 1, pair)
    told = "who is # % sure that a person's answer is “high” or “very high” can be at most # % sure"
    before, after = stated(sentence, told)
    for base in (MIXTURE, np.array([1.0, 0, 9, 5, 0])):
        counts = watched(best.matrix, rescaled(base, HEAVY, before.value))
        assert most_believed(counts, HEAVY) == pytest.approx(after.value, abs=0.004)
    assert "reveals nothing" in respondent_sentence(pair.labels, 0 * best.block_of, 1, pair)
