"""Two members of a family of distributions."""

from dataclasses import replace
from functools import partial
from itertools import product

import streamlit as st

from spr_core.datasets.families import CELL_COUNTS, FAMILIES
from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_ui.limits import LIMITS
from spr_ui.pictures.results import is_quick
from spr_ui.runtime.visit import SourceState, Visit
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.family import FamilyChoice, is_continuous
from spr_ui.widgets.boxes import decimal_box
from spr_ui.widgets.controls import choice
from spr_ui.widgets.preview import offer_slider
from spr_ui.widgets.slider import slider, slider_value

_SIZE, _MAX_PREVIEWED = "family-size", 3_000
_LARGE_SIZES = (1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000)
_SIZES = (*range(2, 31), 40, 50, 75, 100, 200, 300, 500, *_LARGE_SIZES)


def family_controls(visit: Visit) -> None:
    """Draw the choice of a family, its size, and its parameters under each hypothesis."""
    last = visit.part(SourceState).last.get("family")
    chosen = FamilyChoice.read(last.recipe) if last else FamilyChoice.starting("binomial")
    titles = {name: family.title for name, family in FAMILIES.items()}
    name = choice("Family", "family", chosen.name, titles, help="P₀ and P₁ are two of its members.")
    if name != chosen.name:
        same_kind = is_continuous(name) == is_continuous(chosen.name)
        chosen = FamilyChoice.starting(name, chosen.size if same_kind else None)
    sizes = sorted({chosen.size, 1, *(size for size in _SIZES if size <= LIMITS.symbols)})
    if is_continuous(name):
        _continuous_controls(visit, chosen, [size for size in sizes if size in CELL_COUNTS])
        return
    knobs = list(product((0, 1), range(len(chosen.first))))
    chosen = replace(chosen, size=slider_value(_SIZE, chosen.size))
    for side, at in knobs:
        value = slider_value(chosen.knob(side, at), chosen.value(side, at))
        chosen = chosen.turned(side, at, value)
    if chosen.recipe != visit.scenario.data.recipe:
        visit.change(data=chosen.data())
    live = is_quick(visit.scenario, searches=20)
    slider("Number of answers k", _SIZE, chosen.size, stops=sizes, live=live)
    offer_slider(_SIZE, chosen.size, partial(_resized, chosen))
    columns = st.columns(2)
    for side, at in knobs:
        parameter = FAMILIES[name].parameters[at]
        knob, value = chosen.knob(side, at), chosen.value(side, at)
        with columns[side]:
            slider(
                f"{DEFAULT_NAMES[side]} {parameter.title}",
                knob,
                value,
                parameter.minimum,
                parameter.maximum,
                parameter.step,
                help=parameter.meaning,
                live=live,
            )
        offer_slider(knob, value, partial(_turned, chosen, side, at))


def _continuous_controls(visit: Visit, chosen: FamilyChoice, sizes: list[int]) -> None:
    """Draw a box for each parameter, since no slider spans everyone's units."""
    for at, parameter in enumerate(FAMILIES[chosen.name].parameters):
        for side, column in enumerate(st.columns(2)):
            with column:
                value = decimal_box(
                    f"{DEFAULT_NAMES[side]} {parameter.title}",
                    chosen.knob(side, at),
                    chosen.value(side, at),
                    parameter.minimum,
                    parameter.maximum,
                    help=parameter.meaning,
                )
            chosen = chosen.turned(side, at, value)
    meaning = (
        "The number line is cut into k cells, and each cell counts as one answer. Finer cells "
        "raise the optimum a little. The value without privacy is also that of the cells: the "
        "true value is higher, and may be infinite."
    )
    size = slider("Number of cells k", "family-cells", chosen.size, stops=sizes, help=meaning)
    chosen = replace(chosen, size=size)
    offer_slider("family-cells", size, partial(_resized, chosen))
    if chosen.recipe != visit.scenario.data.recipe:
        visit.change(data=chosen.data())


def _resized(chosen: FamilyChoice, scenario: AppScenario, size: int) -> AppScenario | None:
    if size > _MAX_PREVIEWED:
        return None
    return replace(scenario, data=replace(chosen, size=size).data())


def _turned(
    chosen: FamilyChoice, side: int, at: int, scenario: AppScenario, value: float
) -> AppScenario:
    return replace(scenario, data=chosen.turned(side, at, value).data())
