"""The controls for two members of a family of distributions."""

from dataclasses import replace
from functools import partial

from spr_core.datasets.families import CELL_COUNTS, FAMILIES
from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_ui.limits import LIMITS
from spr_ui.pictures.controls import typed_number
from spr_ui.pictures.parts import Choice, Columns, Part, Slider
from spr_ui.pictures.results import is_quick
from spr_ui.state.family import FamilyChoice, is_continuous
from spr_ui.state.values import Values

_MAX_PREVIEWED = 3_000
_LARGE_SIZES = (1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000)
_SIZES = (*range(2, 31), 40, 50, 75, 100, 200, 300, 500, *_LARGE_SIZES)
_CELLS_MEANING = (
    "The number line is cut into k cells, and each cell counts as one answer. Finer cells raise "
    "the optimum a little. The value without privacy is also that of the cells: the true value is "
    "higher, and may be infinite."
)


def _chosen(values: Values, name: str) -> FamilyChoice | None:
    """Return the family on screen, unless an earlier gesture of the same run has replaced it."""
    recipe = values.scenario.data.recipe
    return FamilyChoice.read(recipe) if recipe.get("family") == name else None


def _choose(before: FamilyChoice, values: Values, name: str) -> Values:
    is_same_kind = is_continuous(name) == is_continuous(before.name)
    chosen = FamilyChoice.starting(name, before.size if is_same_kind else None)
    return values.change(data=chosen.data())


def _resize(name: str, values: Values, size: int) -> Values:
    chosen = _chosen(values, name)
    return values.change(data=replace(chosen, size=size).data()) if chosen else values


def _turn(name: str, side: int, at: int, values: Values, value: float) -> Values:
    chosen = _chosen(values, name)
    return values.change(data=chosen.turned(side, at, value).data()) if chosen else values


def _size_slider(chosen: FamilyChoice, live: bool) -> Slider:
    sizes = sorted({chosen.size, 1, *(size for size in _SIZES if size <= LIMITS.symbols)})
    slider = partial(Slider, edit=partial(_resize, chosen.name), preview_up_to=_MAX_PREVIEWED)
    if not is_continuous(chosen.name):
        return slider("family-size", "Number of answers k", chosen.size, stops=sizes, live=live)
    sizes = [size for size in sizes if size in CELL_COUNTS]
    label = "Number of cells k"
    return slider("family-cells", label, chosen.size, stops=sizes, help=_CELLS_MEANING)


def _knob(chosen: FamilyChoice, side: int, at: int, live: bool) -> Part:
    """Return one parameter's control. No slider spans everyone's units, so those get a box."""
    parameter, edit = FAMILIES[chosen.name].parameters[at], partial(_turn, chosen.name, side, at)
    name, label = chosen.knob(side, at), f"{DEFAULT_NAMES[side]} {parameter.title}"
    value, ends = chosen.value(side, at), (parameter.minimum, parameter.maximum)
    if is_continuous(chosen.name):
        return typed_number(name, label, value, ends, edit, help=parameter.meaning)
    step, meaning = parameter.step, parameter.meaning
    return Slider(name, label, value, *ends, step, edit=edit, help=meaning, live=live)


def family_parts(values: Values) -> list[Part]:
    """Return the choice of a family, its size, and its parameters under each hypothesis."""
    chosen = FamilyChoice.read(values.scenario.data.recipe)
    live, meaning = is_quick(values.scenario, searches=20), "P₀ and P₁ are two of its members."
    titles = {name: family.title for name, family in FAMILIES.items()}
    choose = partial(_choose, chosen)
    menu = Choice("family", "Family", chosen.name, titles, edit=choose, help=meaning)
    knobs = [
        Columns([[_knob(chosen, side, at, live)] for side in (0, 1)], gap="small")
        for at in range(len(chosen.first))
    ]
    size = _size_slider(chosen, live)
    return [menu, *knobs, size] if is_continuous(chosen.name) else [menu, size, *knobs]
