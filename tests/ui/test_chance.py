"""An optimum that is largely sampling noise is called so, on every page that shows it."""

import numpy as np
import pytest

from spr_core import solve
from spr_core.datasets.examples import EXAMPLES
from spr_core.model.hypotheses import make_hypotheses
from spr_core.objectives.catalogue import parse_objective
from spr_core.studies.bootstrap import chance_optima
from spr_ui.pictures import chance
from spr_ui.pictures.results import Results
from spr_ui.state.app_scenario import AppScenario, Data
from tests.ui.driving import find, open_app, run, sliders, words

NOISE = "p0=3,1,4,1,5,2,2,6&p1=2,3,2,3,3,4,1,5"
WARNING = "Chance may explain much of this optimum"


def warning(first, second, **settings):
    data = Data(make_hypotheses(first, second), "")
    return chance.chance_warning(Results(AppScenario(data, **settings)))


def test_the_optimum_by_chance_is_that_of_two_samples_from_one_population():
    rng, population = np.random.default_rng(1), np.arange(1, 13) / 78
    samples = [[rng.multinomial(n, population) for n in (300, 500)] for _ in range(200)]
    real = np.mean([solve(*sample, 2).value for sample in samples])
    dealt = chance_optima(make_hypotheses(*samples[0]), 2, parse_objective("kl"), None, 200)
    assert dealt.mean() == pytest.approx(real, rel=0.15)


@pytest.mark.parametrize(("people", "smoothing"), [(1500, 0), (1500, 0.5), (1500, 1), (100, 0)])
def test_measurements_that_never_repeat_are_warned_of(people, smoothing):
    first = np.repeat([1, 0], people)
    assert WARNING in warning(first + smoothing, 1 - first + smoothing)


def test_the_examples_probabilities_and_large_counts_are_not():
    for example in EXAMPLES.values():
        pair = example.hypotheses
        for epsilon, name in ((0.1, "kl"), (2, "tv"), (10, "chi2")):
            settings = {"epsilon": epsilon, "objective": parse_objective(name)}
            assert not warning(pair.weights0, pair.weights1, **settings)
    assert not warning([0.5, 0.5], [0.51, 0.49])
    assert not warning([50, 50], [51, 49])
    # Like first names: millions of people, and many rare answers that one group never gives.
    counts, side = 5 + 200_000 // np.arange(1, 3001), np.arange(3000) % 2
    assert not warning(counts * side, counts * (1 - side))


@pytest.mark.parametrize("page", ["explorer", "tradeoff", "geometry", "test", "audit"])
def test_each_page_warns(page):
    assert WARNING in words(open_app(page, NOISE))


def test_a_drag_keeps_the_warning_and_deals_nobody(monkeypatch):
    app = open_app("geometry", NOISE)
    monkeypatch.setattr(chance, "chance_optima", None)
    assert WARNING in words(run(find(sliders(app), "Privacy").set_value(3.3, moving=True)))
