"""The sections of the page for three or more groups."""

import math

import numpy as np
import streamlit as st

from spr_core.many import set_solver
from spr_core.many.named_distributions import Distributions
from spr_core.many.set_mechanism import SetMechanism
from spr_core.saving.tables import to_csv
from spr_core.support.errors import InputError, counted, quote
from spr_ui.charts.base import PALETTE
from spr_ui.charts.heatmap import matrix_chart
from spr_ui.limits import LIMITS
from spr_ui.pictures.parts import CopyLink, Download, Group, Text
from spr_ui.runtime.work import shared_cached
from spr_ui.state.pages.groups import ERROR, GOAL, GROUPS
from spr_ui.state.values import Values
from spr_ui.text import exact, number, percent, shorten
from spr_ui.views.groups.charts import groups_chart, optimum_chart
from spr_ui.widgets.display import (
    show,
    show_heading,
    show_row,
    show_table,
    showing_errors,
)
from spr_ui.widgets.drawing import draw

OBJECTIVES = {
    "worst-pair": "Distance of the hardest pair",
    "information": "Mutual information (nats)",
}
MAX_QUICK_ANSWERS = 10  # past this, one solve is too slow to follow a drag
_TRIALS = 2_000
_MAX_PAIRS = 6
_WHY = (
    "With two hypotheses, sorting the answers by likelihood ratio gives one order to cut into "
    "blocks. With three or more, each pair has its own order, as the table shows, and a cut that "
    "suits one pair can be useless for another. So a report here is a *set* of answers, sets may "
    "overlap, and a linear program finds the best ones. This goes beyond the paper, which leaves "
    "more than two hypotheses as an open problem."
)


def solving_peak(groups: Distributions) -> int:
    """Return the bytes that the solver needs to score every set of answers for each group."""
    return 10 * (len(groups.names) + 3) << len(groups.labels)


def headline(many: SetMechanism, alpha: float) -> int | None:
    """State the result, and return the number of reports that is enough, if there is one."""
    try:
        size = many.size(alpha)
    except InputError as error:
        no_signal = "At ε = 0, the reports say nothing about the group."
        show_heading(str(error) if many.epsilon else no_signal)
        return None
    min_distance = min(many.distances.values())
    # The optimum often balances several pairs.
    hardest = [
        " from ".join(shorten(str(name), 30) for name in pair)
        for pair, distance in many.distances.items()
        if math.isclose(distance, min_distance, rel_tol=1e-6)
    ]
    which = f" It is hardest to tell {', and '.join(sorted(hardest))}."
    if len(hardest) > 2:
        which = f" {len(hardest)} pairs are equally hard to tell apart."
    reports = counted(size, "report")
    show_heading(f"With {reports} you can tell which group a crowd belongs to.{which}")
    return size


def result_figures(
    groups: Distributions, many: SetMechanism, size: int | None
) -> list[tuple[str, str, str]]:
    """Return the label, the value and the meaning of each figure."""
    plain = set_solver.randomized_response(groups, many.epsilon, many.objective).value
    proof = f"The linear program's dual gives the upper bound {number(many.upper_bound)}."
    figures = [
        ("Best possible utility", number(many.value), f"{OBJECTIVES[many.objective]}. {proof}")
    ]
    if size:
        share = percent(min(plain / many.value, 1))
        meaning = "The share of the optimum that randomized response (RR) on all answers reaches."
        figures.append(("k-ary RR reaches", share, meaning))
    if size and size <= set_solver.MAX_SIMULATED_SIZE:
        worst = float(set_solver.simulate_errors(groups, many.matrix, size, _TRIALS).max())
        error = 100 * math.sqrt(max(worst, 1 / _TRIALS) * (1 - worst) / _TRIALS)
        meaning = (
            f"Each group was simulated in {_TRIALS:,} studies of that many reports. This is "
            "how often the likeliest group was not the true one, for the group that fared worst. "
            f"Its standard error is {error:.1f} percentage points. The number of reports comes "
            "from a cautious bound, and takes your distributions as exact."
        )
        figures.append(("Errors in simulation", percent(worst), meaning))
    return figures


def mechanism_section(groups: Distributions, many: SetMechanism) -> None:
    """Draw the distributions, the matrix, the sets with their chances, and the curve."""
    labels, reports = list(map(str, many.labels)), range(1, many.outputs + 1)
    caption = "Each column is a set of answers, and is filled in for the answers in that set."
    title = "The mechanism: Q(report | answer)"
    grey = [len(PALETTE) - 1] * many.outputs  # on this page a colour stands for a group
    heatmap = matrix_chart(
        "groups-matrix", title, caption, many.matrix, labels, colours=grey, by_column=True
    )
    show_row(groups_chart(groups), heatmap)
    left, right = st.columns(2, gap="medium")
    with right:
        st.markdown("**Each report is a set of answers**")
        show_table(
            {
                "Report": list(map(str, reports)),
                "Its set": [", ".join(shorten(str(x), 20) for x in own) for own in many.sets],
                "Probability for an answer in it": list(map(number, many.matrix.max(axis=0))),
                "For any other answer": list(map(number, many.matrix.min(axis=0))),
            }
        )
    with left, showing_errors(st.info):
        quick = len(labels) <= MAX_QUICK_ANSWERS
        epsilons = np.r_[np.linspace(0, 10, 41 if quick else 11), 12, 15, 20, 30, 50]
        epsilons = epsilons[epsilons <= LIMITS.epsilon]
        values = shared_cached(
            ("groups", groups.weights.tobytes(), len(labels), many.objective),
            lambda progress: set_solver.values_along_epsilon(
                groups, epsilons, many.objective, progress
            ),
            "" if quick else "Solving at each ε for the curve…",
            solving_peak(groups),
        )
        show(optimum_chart(many, epsilons, values, OBJECTIVES[many.objective]))


def pairs_section(groups: Distributions, many: SetMechanism) -> None:
    """Say why sorting no longer works, with each pair's own order and distance."""
    st.markdown("## Why sorting fails with three or more groups")
    st.markdown(_WHY)
    hardest = list(many.distances.items())[:_MAX_PAIRS]
    orders = (groups.ratio_order(*pair) for pair, _ in hardest)
    show_table(
        {
            "Pair, hardest first": [" and ".join(map(quote, pair)) for pair, _ in hardest],
            "Answers by likelihood ratio": [
                ", ".join(shorten(str(label), 12) for label in order) for order in orders
            ],
            "Squared Hellinger distance of the reports": [number(far) for _, far in hardest],
        }
    )


def share_row(many: SetMechanism, values: Values) -> None:
    """Offer the link and the matrix. The link leaves out P0 and P1, which this page ignores."""
    columns = {f"report_{at}": column for at, column in enumerate(many.matrix.T, 1)}
    link, too_long = Values("groups", chosen=values.chosen).written()
    own = {name: link[name] for name in (GROUPS.name, GOAL.name, ERROR.name) if name in link}
    why = "These groups are too large for a link, and a reload would lose them."
    share = Text(why, caption=True) if too_long else CopyLink({"eps": exact(many.epsilon)} | own)
    table = {"answer": list(map(str, many.labels))} | columns
    matrix = Download("Download the matrix (CSV)", "matrix.csv", lambda: to_csv(table))
    draw(Group([share, matrix], row=True, align="center"))
