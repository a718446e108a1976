"""The sidebar's ways to choose P0 and P1."""

from dataclasses import replace

import numpy as np
import streamlit as st

from spr_core.datasets.examples import EXAMPLES
from spr_core.datasets.families import FAMILIES
from spr_core.model.hypotheses import DEFAULT_NAMES, make_hypotheses
from spr_core.support.limits import LIMITS
from spr_ui.runtime.navigation import page_file
from spr_ui.state.scenario import Data, FamilyChoice
from spr_ui.state.visit import Visit
from spr_ui.text import markdown, shorten
from spr_ui.widgets.controls import buttons, choice, entry
from spr_ui.widgets.upload import upload_panel

_SOURCES = {"example": "Example", "sliders": "Sliders", "family": "Family", "upload": "Upload"}
_MOST_SLIDERS = 12
_SIZES = [
    *range(2, 31),
    40,
    50,
    75,
    100,
    200,
    500,
    *(m * 10**n for n in (3, 4, 5) for m in (1, 3)),
    10**6,
]


def source_panel(visit: Visit) -> None:
    """Draw the choice of a source, and that source's controls."""
    data = visit.scenario.data
    if not (data.example or data.family):
        visit.memory["own"] = data  # so that a look at an example loses nothing
    small = len(data.pair.labels) <= _MOST_SLIDERS
    natural = (
        "example" if data.example else "family" if data.family else "sliders" if small else "upload"
    )
    before = visit.recall("source", natural)
    source = visit.memory["source"] = choice(
        "P₀ and P₁ come from",
        "source",
        before,
        _SOURCES,
        help="P₀ and P₁ are the two distributions of answers that the test must tell apart.",
        **buttons(),
    )
    if source == "example":
        _example_controls(visit)
    elif source == "sliders":
        _slider_controls(visit)
    elif source == "family":
        _family_controls(visit)
    else:
        upload_panel(visit)
        st.page_link(page_file("data"), label="Preview, paste, bins and more →")
    own, data = visit.memory.get("own"), visit.scenario.data
    if (
        own
        and (data.example or data.family)
        and st.button("Back to your own data", help=markdown(own.title))
    ):
        visit.change(data=own)
        del visit.memory["source"]
        st.rerun()


def _example_controls(visit: Visit) -> None:
    name = visit.scenario.data.example or visit.recall("example", "paper")
    titles = {key: example.title for key, example in EXAMPLES.items()}
    name = choice("Example", "example", name, titles, help="All but the paper's are real data.")
    visit.memory["example"] = name
    visit.change(data=Data.of_example(name))
    st.caption(EXAMPLES[name].credit)


def _slider_controls(visit: Visit) -> None:
    """Start from the hypotheses on screen, and leave them as they are until a slider moves."""
    if len(visit.scenario.pair.labels) > _MOST_SLIDERS:
        st.info(f"Sliders take up to {_MOST_SLIDERS} answers, and your data has more.")
        if not st.button("Start from the paper's example"):
            return
        visit.change(data=Data.of_example("paper"))
        st.rerun()
    pair = visit.scenario.pair
    sides = zip((pair.weights0, pair.weights1), (pair.p0, pair.p1), strict=True)
    before = np.array([weights if weights.max() <= 1 else shares for weights, shares in sides])
    size = entry(
        st.number_input,
        "Number of answers k",
        "slider-count",
        len(pair.labels),
        min_value=1,
        max_value=min(_MOST_SLIDERS, LIMITS.symbols),
        help="For more answers than this allows, use a family or a file.",
    )
    spare = (str(n) for n in range(len(pair.labels) + 1, 99) if str(n) not in pair.labels)
    labels = [*pair.labels, *spare][:size]
    weights = np.hstack((before, np.full((2, size), 0.1)))[:, :size]
    for side, column in enumerate(st.columns(2)):
        with column, st.container(gap="xxsmall"):
            for at, label in enumerate(labels):
                weights[side, at] = entry(
                    st.slider,
                    f"{DEFAULT_NAMES[side]} of {markdown(shorten(label, 11))}",
                    f"weight-{side}-{at}",
                    float(weights[side, at]),
                    min_value=0.0,
                    max_value=1.0,
                    step=0.01,
                    help="How common this answer is, relative to the others on its side.",
                )
    st.caption("Each side is rescaled to add up to 1.")
    if not np.array_equal(weights, before):
        changed = make_hypotheses(weights[0], weights[1], labels, pair.names)
        visit.change(data=Data(changed, "Set with sliders"))


def _family_controls(visit: Visit) -> None:
    chosen = visit.scenario.data.family or visit.recall("family", FamilyChoice.starting("binomial"))
    titles = {name: family.title for name, family in FAMILIES.items()}
    name = choice("Family", "family", chosen.name, titles, help="P₀ and P₁ are two of its members.")
    if name != chosen.name:
        chosen = FamilyChoice.starting(name, chosen.size)
    size = entry(
        st.select_slider,
        "Number of answers k",
        "family-size",
        chosen.size,
        options=sorted({chosen.size, 1, *(size for size in _SIZES if size <= LIMITS.symbols)}),
        format_func="{:,}".format,
        help="The size of the alphabet.",
    )
    sides = []
    for side, column in enumerate(st.columns(2)):
        values = []
        for knob, value in zip(
            FAMILIES[name].knobs, (chosen.first, chosen.second)[side], strict=True
        ):
            limits = {"min_value": knob.least, "max_value": knob.most, "step": knob.step}
            values.append(
                entry(
                    column.slider,
                    f"{DEFAULT_NAMES[side]} {knob.title}",
                    f"{name}-{knob.title}-{side}",
                    float(value),
                    format="%g",
                    help=knob.meaning,
                    **{option: float(limit) for option, limit in limits.items()},
                )
            )
        sides.append(tuple(values))
    chosen = visit.memory["family"] = replace(chosen, size=size, first=sides[0], second=sides[1])
    if chosen != visit.scenario.data.family:
        visit.change(data=Data.of_family(chosen))
