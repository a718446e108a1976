"""On every page, whatever a control changes is in the link."""

import random
from urllib.parse import urlencode

import pytest

from spr_ui.state.menu import PAGES
from spr_ui.widgets.edits import _Screen
from tests.ui.claims import tables
from tests.ui.driving import charts, open_app, sliders, through_history, words

# These take seconds to compute, or offer their work only behind a button.
SLOW = {"chernoff", "f", "Chernoff information", "Typed f-divergence", "Random mechanisms"}
STARTS = {
    "experiments": "trials=2&answers=3",
    "learn": "step=6",
    "test": "example=drinking&question=differ",
    "tradeoff": "example=drinking",
}


def gesture(app, rng):
    """Use one of the page's own controls, or now and then one of the sidebar's."""
    place = app.main if rng.random() < 0.8 else app
    choices = [*place.selectbox, *place.radio, *place.get("button_group")]
    hands = [each for each in sliders(app) if place is app or "epsilon" not in each.name]
    control = rng.choice([*hands, *choices, *place.toggle, *place.text_input] or sliders(app))
    if control in hands or not hasattr(control, "type"):
        stops = control.stops[:12] or [control.min + n * control.step for n in range(1, 20)]
        return control.set_value(min(rng.choice(stops), control.max))
    if control.type == "toggle":
        return control.set_value(not control.value)
    if control.type == "text_input":
        return control.set_value(rng.choice(["2", "3", "7"]))
    return control.set_value(rng.choice(values_of(app, control)))


def values_of(app, control):
    titles = app.session_state.visit.part(_Screen).controls[control.key.split("-version")[0]].titles
    return [name for name, title in titles.items() if not {name, title} & SLOW]


def shown(app):
    """Return the page but for the messages about refused entries and for the data's title."""
    left_out = [error.value.replace("\\", "") for error in app.error]
    left_out += [f"{app.session_state.visit.scenario.data.title}"]
    lines = [line for line in words(app).splitlines() if not line.startswith(tuple(left_out))]
    return lines, tables(app), [each.spec for each in charts(app)]


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_after_random_gestures_the_link_gives_the_same_page_afresh_and_through_history(page):
    rng, app = random.Random(page), open_app(page, STARTS.get(page, ""))
    states, moved = [], set()
    for _ in range(3):
        for _ in range(3):
            app = gesture(app, rng).run()
            assert not app.exception
            moved.add(str(app.query_params))
        states.append((dict(app.query_params), shown(app)))
    for link, expected in states:
        afresh = open_app(page, urlencode(link), errors=None)
        # Another visitor gets the numbers that were made on /data, but not how they were made.
        part = slice(2 if page == "data" else 0, None)
        assert shown(afresh)[part] == expected[part], link
        assert shown(through_history(app, link, errors=None)) == expected, link
    assert len(moved) > 1
