"""The charts as a script gets them."""

import subprocess
import sys

import numpy as np
import pytest

from spr_core import InputError, Scenario, example, solve
from spr_ui import charts
from tests.oracle import PAPER, ROOT, brute_force, close

FIGURES = [getattr(charts, name) for name in charts.__all__]


@pytest.mark.parametrize("draw", FIGURES)
def test_each_figure_draws_for_any_mechanism(draw):
    for best in (
        Scenario(example("party"), 4, "chernoff", 3, tolerance=0.05).solve(),
        solve([1], [1], 0),
        solve({1: 1, "<b>x</b>": 0}, {"<b>x</b>": 1}, 50, "f:t^2"),
        solve(*np.random.default_rng(0).random((2, 3_000)), 12),
    ):
        text = draw(best).to_json()
        assert 1_000 < len(text) < 400_000
        assert "<b>x" not in text.replace("\\u003c", "<").replace("\\u003e", ">")
    with pytest.raises(InputError, match="solve returns"):
        draw(PAPER)


def test_the_figures_hold_the_mechanisms_own_numbers():
    best = solve(*(dict(zip("abcde", side, strict=True)) for side in PAPER), 5, max_outputs=2)
    optimum = next(
        trace for trace in charts.curve_figure(best).data if trace.name == "optimum, ℓ = 2"
    )
    curve = dict(zip(optimum.x, optimum.y, strict=True))
    assert [curve[x] for x in (1, 8)] == close(
        [brute_force(*PAPER, x, "kl", 2) for x in (1, 8)], 1e-4
    )
    assert charts.partition_figure(best).layout.xaxis.ticktext == tuple("abcde")
    points = [
        point
        for trace in charts.region_figure(best).data
        for point in zip(trace.x, trace.y, strict=True)
    ]
    assert pytest.approx((best.m0[1], best.m1[1]), abs=1e-4) in points


def test_a_figure_needs_no_streamlit():
    code = (
        "import sys, spr_core, spr_ui.charts as c\n"
        "c.curve_figure(spr_core.solve([1, 2], [2, 1], 1))\n"
        "sys.exit('streamlit' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_the_curve_can_have_a_log_axis_that_holds_every_value_worth_seeing():
    best = solve(*PAPER, 0.01)
    figure = charts.curve_figure(best, log=True)
    axis = figure.layout.yaxis
    low, high = (10**end for end in axis.range)
    assert axis.type == "log"
    assert low < best.value < brute_force(*PAPER, 10, "kl") < high
    assert [float(text) for text in axis.ticktext if "<" not in text] == [
        place for place in axis.tickvals if place >= 1e-4
    ]
    assert len(axis.tickvals) >= 4
    assert charts.curve_figure(solve([1, 1], [1, 1], 1), log=True).layout.yaxis.type is None
