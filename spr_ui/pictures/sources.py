"""The choice of where P0 and P1 come from, and that source's controls."""

from collections.abc import Callable

from spr_core.datasets.examples import EXAMPLES
from spr_ui.pictures.by_hand import hand_parts
from spr_ui.pictures.families import family_parts
from spr_ui.pictures.parts import Button, Choice, Group, Part, Slot, Text
from spr_ui.state.app_scenario import Data
from spr_ui.state.family import FamilyChoice
from spr_ui.state.pages.sidebar import SOURCE
from spr_ui.state.values import Values
from spr_ui.state.weights import MAX_SLIDERS

_TITLES = {"example": "Example", "sliders": "Sliders", "family": "Family", "upload": "Upload"}


def with_data(values: Values, data: Data, source: str = "") -> Values:
    """Turn to other hypotheses, and open a source's controls: by default, those that suit them."""
    return values.change(data=data).set(SOURCE, source)


def open_example(values: Values, name: str) -> Values:
    """Turn to a built-in example."""
    return with_data(values, Data.of_example(name))


def source_of(values: Values) -> str:
    """Name the source whose controls are open."""
    data = values.scenario.data
    own = "sliders" if len(data.pair.labels) <= MAX_SLIDERS else "upload"
    return values[SOURCE] or (data.kind if data.recipe else own)


def _choose_source(values: Values, source: str) -> Values:
    """Open the last example or family. The other sources change nothing until they are used."""
    if source not in ("example", "family"):
        return values.set(SOURCE, source)
    if values.scenario.data.kind == source:
        return values.reset(SOURCE)
    if last := values.earlier.data.get(source):
        return with_data(values, last)
    is_example = source == "example"
    first = Data.of_example("paper") if is_example else FamilyChoice.starting("binomial").data()
    return with_data(values, first)


def _example_parts(values: Values) -> list[Part]:
    name = values.scenario.data.recipe["example"]
    titles = {key: example.title for key, example in EXAMPLES.items()}
    picker = Choice("example", "Example", name, titles, edit=open_example)
    return [picker, Text(f"The example's source: {EXAMPLES[name].credit}", caption=True)]


# Each source's controls. A new source is an entry here and in `_TITLES`.
_CONTROLS: dict[str, Callable[[Values], list[Part]]] = {
    "example": _example_parts,
    "sliders": hand_parts,
    "family": family_parts,
    "upload": lambda _: [Slot("upload")],
}


def source_parts(values: Values, with_examples: bool = True) -> list[Part]:
    """Return the choice of a source, and its controls. A page may offer the examples itself."""
    source, label, titles = source_of(values), "P₀ and P₁ come from", _TITLES
    parts = _CONTROLS[source](values)
    if not with_examples:
        label = "P₀ and P₁ of your own, from"
        titles = {name: title for name, title in _TITLES.items() if name != "example"}
        parts = parts[1:] if source == "example" else parts
    meaning = "P₀ and P₁ are the two distributions of answers that the test must tell apart."
    choice = Choice("source", label, source, titles, "radio", edit=_choose_source, help=meaning)
    return [choice, Group(parts), *_way_back(values)]


def _way_back(values: Values) -> list[Part]:
    """Offer the visitor's own data again, so that a look at an example loses nothing."""
    if not values.scenario.data.recipe or (own := values.earlier.data.get("own")) is None:
        return []
    label = "Back to your own data"
    return [Button("own-data", label, edit=lambda now, _: with_data(now, own), help=own.title)]
