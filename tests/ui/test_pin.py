"""The explorer's pin and its breakpoints, against brute force and the reference case."""

from urllib.parse import quote, urlencode

import pytest

from spr_core import solve, study_size
from spr_ui.pictures.explorer import picture_of
from spr_ui.pictures.next_breakpoint import compute_ranges
from spr_ui.runtime.work import SHARED_CACHE, shared_results
from spr_ui.state.link import open_link
from tests.oracle import PAPER, brute_force, cases_in, close, partition_value
from tests.ui.claims import check_charts, stated, trace
from tests.ui.driving import change, chart, find, live, open_app, run, sliders, words

ELECTION = cases_in("breakpoints.jsonl")[0]["epsilons"]


def sentence(app, name):
    return next(part.text for part in live(app, "sentence") if part.name == name).replace(
        "\xa0", " "
    )


def pinned_mark(app):
    told = (each for each in chart(app, "curve").spec["data"] if each.get("hovertext"))
    mark = next(each for each in told if each["hovertext"][0].startswith("pinned"))
    return mark["x"] + mark["y"]


def test_the_explorer_marks_the_breakpoints_and_names_the_next():
    app = open_app(query="example=party&eps=2")
    assert (
        sentence(app, "next-change")
        == "When ε reaches 2.351, “independent” moves to the other block."
    )
    assert [each.marks for each in sliders(app) if "ε" in each.label] == [
        pytest.approx(ELECTION)
    ] * 2
    spec = chart(app, "curve").spec
    assert spec["data"][-2]["x"] == pytest.approx(ELECTION)
    assert [spot["x"] for spot in spec["layout"]["meta"]["spots"]] == [close([0, ELECTION[0]])] * 2
    change(app.text_input, "Exact", 3)
    assert sentence(app, "next-change").startswith("When ε reaches 3.262, ")
    assert "making 3 blocks" in sentence(app, "next-change")
    change(app.text_input, "Exact", 8)
    assert sentence(app, "next-change") == "These blocks stay the same up to ε = 10."
    change(app.selectbox, "Divergence", "chernoff")
    assert (sentence(app, "next-change"), find(sliders(app), "Privacy").marks) == ("", [])


def test_a_drags_picture_does_not_wait_for_the_breakpoints():
    scenario, _ = open_link({"p0": "1,20,300,41", "p1": "33,21,100,9"})
    before = picture_of(scenario, SHARED_CACHE)
    compute_ranges(shared_results(scenario))
    after = picture_of(scenario, SHARED_CACHE)
    assert (before["epsilon"]["marks"], bool(after["epsilon"]["marks"])) == ([], True)
    axes = [each["plot-curve"]["spec"]["layout"]["yaxis"] for each in (before, after)]
    assert axes[0] == axes[1]  # their place was held


def test_a_pin_keeps_its_blocks_and_follows_only_the_divergence():
    app = run(find(open_app(query="eps=2").button, "Pin").click())
    assert sentence(app, "pinned").startswith("This design is pinned")
    text = sentence(change(app.text_input, "Exact", 5), "pinned")
    assert text.startswith("Since the pin (ε = 2, 2 blocks), answer 3 changed block")
    assert stated(text, "went from # to # nats") == [brute_force(*PAPER, x, "kl") for x in (2, 5)]
    sizes = [study_size(best.m0, best.m1) for best in (solve(*PAPER, x) for x in (2, 5))]
    assert stated(text, "power) went from # to #") == sizes
    assert trace(chart(app, "partition"), "pinned cuts")["x"] == [2.5, 2.5, None]
    check_charts(app, deeply=True)

    change(change(app.selectbox, "Divergence", "chi2").text_input, "Maximum", 3)
    value = partition_value(*PAPER, 2, "chi2", [[0, 1], [2, 3, 4]])
    assert pinned_mark(app) == [2, close(value)]
    assert sentence(open_app(query=urlencode(app.query_params)), "pinned") == sentence(
        app, "pinned"
    )
    assert "pin" not in run(find(app.button, "Unpin").click()).query_params


def test_a_pin_is_not_solved_again_for_another_divergence():
    value = partition_value(*PAPER, 5, "kl", [[0, 1], [2, 3, 4]])
    assert value < brute_force(*PAPER, 5, "kl")
    assert pinned_mark(open_app(query="f=kl&pin=eps%3D5%26f%3Dtv")) == [5, close(value)]


def test_a_pin_keeps_its_own_data():
    pin = quote("p0=1,2,7&p1=6,3,1&labels=a,b,c&eps=1&f=kl", safe="")
    app = open_app(query=f"p0=1,2,7&p1=6,3,1&labels=a,c,b&eps=1&pin={pin}")
    assert "changed block" in sentence(app, "pinned")
    assert trace(chart(app, "partition"), "pinned cuts")["x"] == [1.5, 1.5, None, 2.5, 2.5, None]
    app = open_app(query=f"example=party&eps=1&pin={pin}")
    assert "other P₀ and P₁), the answers are different" in sentence(app, "pinned")
    assert pinned_mark(app) == [1, close(brute_force([1, 2, 7], [6, 3, 1], 1, "kl"))]
    assert "p0=1,2,7" in change(app.text_input, "Exact", 3).query_params["pin"]


@pytest.mark.parametrize("pin", ["", "eps=x", "eps=1&example=nothing", "eps=1&pin=eps%3D2"])
def test_a_damaged_pin_is_named_and_the_rest_of_the_link_holds(pin):
    app = open_app(query=f"eps=3&pin={quote(pin, safe='')}", errors=True)
    assert "“pin” is damaged" in words(app)
    assert (find(sliders(app), "Privacy").value, sentence(app, "pinned")) == (3, "")
