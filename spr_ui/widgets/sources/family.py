"""Two members of a family of distributions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import streamlit as st

from spr_core.datasets import families
from spr_core.datasets.families import CELL_COUNTS, FAMILIES, ContinuousFamily
from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.support.errors import InputError, quote
from spr_core.support.limits import LIMITS
from spr_ui.runtime.results import is_quick
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.link import (
    read_choice,
    read_decimal,
    read_decimals,
    read_parameter,
    write_decimals,
)
from spr_ui.state.visit import SourceState, Visit
from spr_ui.widgets.boxes import decimal_box
from spr_ui.widgets.controls import choice
from spr_ui.widgets.preview import offer_slider
from spr_ui.widgets.slider import slider, slider_value

_SIZE, _MAX_PREVIEWED = "family-size", 3_000
_ANSWERS, _CELLS = 12, 300
_LARGE_SIZES = (1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000)
_SIZES = (*range(2, 31), 40, 50, 75, 100, 200, 300, 500, *_LARGE_SIZES)


@dataclass(frozen=True)
class FamilyChoice:
    """A family, the number of symbols, and the parameters of P0 and of P1."""

    name: str
    size: int
    first: tuple[float, ...]
    second: tuple[float, ...]

    @classmethod
    def starting(cls, name: str, size: int | None = None) -> "FamilyChoice":
        """Return a family with its parameters where they start."""
        first, second = zip(*(each.start for each in FAMILIES[name].parameters), strict=True)
        size = size or (_CELLS if _is_continuous(name) else _ANSWERS)
        return cls(name, min(size, LIMITS.symbols), first, second)

    @classmethod
    def read(cls, link: Mapping[str, str]) -> "FamilyChoice":
        """Read the choice from link parameters."""
        name = read_choice(link, "family", FAMILIES)

        def theta(text: str) -> tuple[float, ...]:
            families.check_parameters(FAMILIES[name], read_decimals(text))
            return read_decimals(text)

        size = read_parameter(link, "k", partial(_read_size, name))
        first, second = (read_parameter(link, f"theta{side}", theta) for side in (0, 1))
        return cls(name, size, first, second)

    @property
    def recipe(self) -> dict[str, str]:
        """The choice as link parameters."""
        thetas = {"theta0": write_decimals(self.first), "theta1": write_decimals(self.second)}
        return {"family": self.name, "k": str(self.size)} | thetas

    def knob(self, side: int, at: int) -> str:
        """Name the slider of one parameter of one hypothesis."""
        return f"{self.name}-{FAMILIES[self.name].parameters[at].title}-{side}"

    def value(self, side: int, at: int) -> float:
        """Return that parameter."""
        return float((self.first, self.second)[side][at])

    def turned(self, side: int, at: int, value: float) -> "FamilyChoice":
        """Return the choice with that parameter changed."""
        sides = [list(self.first), list(self.second)]
        sides[side][at] = value
        return replace(self, first=tuple(sides[0]), second=tuple(sides[1]))

    def data(self) -> Data:
        """Work out the two members."""
        pair = families.family_pair(self.name, self.size, self.first, self.second)
        title = f"{FAMILIES[self.name].title.partition(',')[0]} family"
        cells = f", cut into {len(pair.labels):,} cells" if pair.axis else ""
        return Data(pair, title + cells, self.recipe)


def _is_continuous(name: str) -> bool:
    return isinstance(FAMILIES[name], ContinuousFamily)


def _read_size(name: str, text: str) -> int:
    size = read_decimal(text)
    if not (size >= 1 and size.is_integer()):
        raise InputError(f"It must be a whole number of at least 1, not {quote(text)}.")
    families.check_family_size(FAMILIES[name], int(size))
    return int(size)


def family_controls(visit: Visit) -> None:
    """Draw the choice of a family, its size, and its parameters under each hypothesis."""
    last = visit.part(SourceState).last.get("family")
    chosen = FamilyChoice.read(last.recipe) if last else FamilyChoice.starting("binomial")
    titles = {name: family.title for name, family in FAMILIES.items()}
    name = choice("Family", "family", chosen.name, titles, help="P₀ and P₁ are two of its members.")
    if name != chosen.name:
        same_kind = _is_continuous(name) == _is_continuous(chosen.name)
        chosen = FamilyChoice.starting(name, chosen.size if same_kind else None)
    sizes = sorted({chosen.size, 1, *(size for size in _SIZES if size <= LIMITS.symbols)})
    if _is_continuous(name):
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
