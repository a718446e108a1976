import re
from itertools import product
from urllib.parse import quote, urlencode

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from spr_core import audit, solve
from tests import oracle
from tests.oracle import PAPER
from tests.ui.claims import EVERY_CASE, stated, weights
from tests.ui.driving import change, chart, find, open_app, sliders, touch, words


def corners(pair, epsilon):
    """Count the corners from every way to favour a set of answers, sorted or not."""
    sets = np.array(list(product((0, 1), repeat=len(pair[0]))))
    points = (1 + np.expm1(epsilon) * sets) / (np.exp(epsilon) + 1) @ np.column_stack(pair)
    return len(ConvexHull(np.vstack((points, [0, 0], [1, 1]))).vertices)


@pytest.mark.parametrize(("example", "objective", "epsilon"), EVERY_CASE)
def test_every_sentence_agrees_with_the_solver(example, objective, epsilon):
    app = open_app("geometry", f"example={example}&f={quote(objective)}&eps={epsilon}")
    pair = weights(example)
    assert stated(app, "a polygon with # corners") == [corners(pair, epsilon)]
    assert stated(app, "Of # random ε-LDP mechanisms, # fell outside") == [400, 0]
    changes = re.findall(r"(\d+) by (?:ε = )?([\d.]*\d)", chart(app, "corners").caption)
    assert changes or example == "yes-no"
    assert [corners(pair, float(at)) for _, at in changes] == [int(count) for count, _ in changes]

    best = solve(*pair, epsilon, objective, 2).value
    if best:
        assert stated(app, "This dot is a corner. Its divergence is #") == [best]
    chances = np.array([each.value for each in sliders(app) if each.name.startswith("hand")])
    order = solve(*pair, 1).order
    own = audit(np.column_stack((chances, 1 - chances)), *(side[order] for side in pair), objective)
    (needs,) = stated(app, "it needs ε = #")
    assert own.epsilon <= needs.value < own.epsilon * 1.001
    assert ("Yours is ε-LDP" in words(app)) == (own.epsilon <= epsilon)
    if own.epsilon <= epsilon and best:
        sentence = next(line for line in words(app).splitlines() if "Yours is" in line)
        assert stated(sentence, "# % of the best") == [own.value / best]


def test_a_hand_made_mechanism_stops_being_private_before_it_leaves_the_polygon():
    app = open_app("geometry")
    assert "Yours is ε-LDP" in words(change(sliders(app), "Answer 1", 0.09))  # 0.65/e² = 0.088
    assert "Yours is not ε-LDP" in words(change(sliders(app), "Answer 1", 0.08))
    assert "still inside" in words(app)
    for answer, chance in zip("12345", (0.05, 0.05, 0.95, 0.95, 0.95), strict=True):
        change(sliders(app), f"Answer {answer}", chance)
    assert "No ε-LDP mechanism reaches the star" in words(app)


def test_a_clicked_dot_is_scored_and_stays_chosen():
    app = touch(open_app("geometry"), "geometry", 1)
    assert find(app.selectbox, "Click a large").options[1] == "Report 1 favours 5"
    value = oracle.partition_value(*PAPER, 2, "kl", [[0, 1, 2, 3], [4]])
    assert stated(app, "gives the same point. Its divergence is # nats") == [value]
    for point in (10, -1, "x", [1], None):
        assert find(touch(app, "geometry", point).selectbox, "Click a large").value == "1"
    assert "This dot is a corner" in words(change(sliders(app), "Privacy", 5.0))


def test_a_tolerance_is_said_to_be_unused():
    app = open_app("geometry", "tol=0.2")
    assert "your η = 0.2 is not used" in words(app)
    assert stated(app, "a polygon with # corners") == [6]
    assert "lies on the diagonal" in words(open_app("geometry", "eps=0"))


def test_the_link_keeps_the_chosen_dot_and_the_hand_made_mechanism():
    app = change(sliders(touch(open_app("geometry"), "geometry", 1)), "Answer 2", 0.9)
    change(app.toggle, "Show random", False)
    assert (app.query_params["dot"], app.query_params["cloud"]) == ("1", "0")
    assert words(open_app("geometry", urlencode(app.query_params))) == words(app)
    assert "“own” must be probabilities" in words(open_app("geometry", "own=0.5,2", errors=True))
