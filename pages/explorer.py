"""What is the best mechanism here?"""

import streamlit as st

from spr_ui.charts.curve import Series, curve_chart, plain_series
from spr_ui.charts.heatmap import mechanism_chart
from spr_ui.charts.partition import partition_chart
from spr_ui.charts.region import region_chart
from spr_ui.widgets.display import lead, show, show_figures, show_notes, show_row
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sharing import data_line, downloads_panel, link_panel
from spr_ui.widgets.summary import headline, key_figures

with open_page() as results:
    scenario, pair = results.scenario, results.pair

    with st.container(gap="xxsmall"):
        best = results.best
        lead(headline(results))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            with st.container(gap="xxsmall"):
                data_line(scenario)
                show_figures(key_figures(results))
            sharing = st.container(horizontal=True, width=240, gap="xxsmall")

    charts = [partition_chart(pair, results.alphabet, best), mechanism_chart(pair, best)]
    show_row(*charts)

    left, right = st.columns(2, gap="medium")
    with right:
        region = region_chart(pair, results.region, best, results.best_of_two)
        show(region)
    with left:
        with st.container():
            name = "optimum" if scenario.budget is None else f"optimum, ℓ = {scenario.budget}"
            found = results.curve(scenario.budget)
            optimum, others = (
                Series(name, found.epsilons, found.values),
                plain_series(found.epsilons, results.baseline_curves()),
            )
        current = scenario.epsilon, best.value
        curve = curve_chart(optimum, others, current, results.ceiling, scenario.objective)
        show(curve)

    with sharing:
        downloads_panel(results, [*charts, curve, region])
        link_panel(scenario)
    show_notes([note for note in pair.notes if note not in pair.warnings])
