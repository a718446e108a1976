"""A slider for each answer."""

from functools import partial

from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_ui.limits import LIMITS
from spr_ui.pictures.controls import typed_number
from spr_ui.pictures.parts import Alert, Button, Columns, Fold, Group, Part, Slider, Text
from spr_ui.pictures.results import is_quick
from spr_ui.state.app_scenario import Data
from spr_ui.state.pages.sidebar import SOURCE
from spr_ui.state.values import Values
from spr_ui.state.weights import MAX_SLIDERS, slider_weights, with_size, with_weight
from spr_ui.text import shorten

# With more answers than this the sliders are folded away, unless the visitor has asked for them.
_MAX_UNFOLDED = 4


def _start_over(values: Values, _: bool) -> Values:
    return values.change(data=Data.of_example("paper"))


def _resize(values: Values, size: int) -> Values:
    pair = values.scenario.pair
    return values if size == len(pair.labels) else values.change(data=with_size(pair, size))


def _weigh(side: int, at: int, values: Values, weight: float) -> Values:
    pair = values.scenario.pair
    if at >= len(pair.labels):  # the same run brought a smaller k
        return values
    return values.change(data=with_weight(pair, side, at, weight))


def hand_parts(values: Values) -> list[Part]:
    """Start from the hypotheses on screen, and leave them as they are until a slider moves."""
    pair, live = values.scenario.pair, is_quick(values.scenario, searches=20)
    if len(pair.labels) > MAX_SLIDERS:
        return [
            Alert("info", f"Sliders take up to {MAX_SLIDERS} answers, and your data has more."),
            Button("start-sliders", "Start from the paper's example", edit=_start_over),
        ]
    size = typed_number(
        "slider-count",
        "Number of answers k",
        len(pair.labels),
        (1, min(MAX_SLIDERS, LIMITS.symbols)),
        _resize,
        whole=True,
        help="For more answers than the sliders allow, choose Family or Upload.",
    )

    def column(side: int, weights: list[float]) -> list[Part]:
        sliders = [
            Slider(
                f"weight-{side}-{at}",
                f"{DEFAULT_NAMES[side]} of {shorten(label, 11)}",
                weight,
                step=0.01,
                live=live,
                edit=partial(_weigh, side, at),
            )
            for at, (label, weight) in enumerate(zip(pair.labels, weights, strict=True))
        ]
        return [Group(sliders, gap="xxsmall")]

    sides = [column(*side) for side in enumerate(slider_weights(pair).tolist())]
    note = "Each slider sets how common an answer is. P₀ and P₁ are each rescaled to sum to 1."
    is_open = len(pair.labels) <= _MAX_UNFOLDED or values[SOURCE] == "sliders"
    both: list[Part] = [Columns(sides, gap="small"), Text(note, caption=True)]
    return [size, Fold("A slider for each answer", both, is_open)]
