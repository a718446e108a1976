"""The controls for ε, ℓ, the objective and the uncertainty η."""

from spr_core.design.sweep import epsilon_range_end
from spr_core.objectives.catalogue import KINDS, parse_objective
from spr_ui.pictures import controls
from spr_ui.pictures.explorer import typed_chart
from spr_ui.pictures.next_breakpoint import slider_marks
from spr_ui.pictures.parts import Box, Choice, Fold, Group, Part, Plot, Slider
from spr_ui.pictures.results import Results, is_quick
from spr_ui.pictures.summary import odds_note
from spr_ui.state.link import BUDGET, EPSILON, TOLERANCE
from spr_ui.state.typed_numbers import read_typed_decimal
from spr_ui.state.values import Values

_TITLES = {name: kind.heading for name, kind in KINDS.items()}
_EPSILON_MEANING = (
    "The ε of local differential privacy. Smaller is more private: no report is more than e^ε "
    "times as likely for one true answer as for another. Ticks under the slider mark the "
    "breakpoints, where the best blocks change."
)


def settings_parts(values: Values, results: Results) -> list[Part]:
    """Return the sidebar's controls for all of the scenario but its hypotheses."""
    return [
        epsilon_slider(values, results),
        Group([exact_epsilon_box(values), _budget_box(values)], row=True, gap="xsmall"),
        Group(_objective_controls(values), gap="xsmall"),
    ]


def epsilon_slider(values: Values, results: Results, docked: bool = False) -> Slider:
    """Return the sidebar's slider for ε, or its twin for the foot of a screen with no sidebar."""
    epsilon = values.scenario.epsilon
    return controls.slider(
        values,
        EPSILON,
        "ε" if docked else "Privacy ε",
        name="epsilon-docked" if docked else "epsilon",
        # Once it is long, the slider stays long, so that it does not rescale under the pointer.
        high=epsilon_range_end(max(epsilon, values.earlier.greatest_epsilon)),
        step=0.1,
        marks=slider_marks(results),
        help="" if docked else _EPSILON_MEANING,
        note="" if docked else odds_note(epsilon),
        live=is_quick(values.scenario),
        play=True,
        setting=EPSILON.field,
    )


def exact_epsilon_box(values: Values, width: int = 72) -> Box:
    """Return the box in which any ε can be typed."""
    meaning = f"Type any ε from 0 to {EPSILON.ends[1]}."
    return controls.number_box(
        values, EPSILON, "Exact ε", name="exact-epsilon", help=meaning, width=width
    )


def _budget_box(values: Values) -> Box:
    return controls.number_box(
        values,
        BUDGET,
        "Maximum outputs ℓ",
        name="budget",
        optional=True,
        placeholder="no limit",
        help="How many different reports the mechanism may send, at most. The paper calls this "
        "the output budget. Leave the box empty for no limit.",
    )


def _choose_objective(values: Values, name: str) -> Values:
    parameter = KINDS[name].parameter
    first = parse_objective(f"{name}:{parameter.example}" if parameter else name)
    return values.change(objective=values.earlier.objectives.get(name, first))


def _objective_controls(values: Values) -> list[Part]:
    objective = values.scenario.objective
    name, kind, label = objective.name, objective.kind, "Divergence f (what to maximise)"
    menu = Choice("objective", label, name, _TITLES, edit=_choose_objective, help=kind.meaning)
    if (parameter := kind.parameter) is None:
        return [menu]

    def type_argument(values: Values, text: str) -> Values:
        argument = read_typed_decimal(text) if parameter.allows and "," in text else text
        return values.change(objective=parse_objective(f"{name}:{argument}"))

    label, rule = f"{parameter.meaning} {parameter.symbol}", f"It must be {parameter.rule}."
    box = Box(f"parameter-{name}", label, objective.argument, edit=type_argument, help=rule)
    return [menu, box]


def formula_parts(results: Results) -> list[Part]:
    """Return the chart of a typed f, if the objective is one."""
    return [Plot(chart, zoom=False)] if (chart := typed_chart(results)) else []


def advanced_fold(values: Values) -> Fold:
    """Return the uncertainty η, which is folded away until something sets it."""
    tolerance = values.scenario.tolerance
    slider = controls.slider(
        values,
        TOLERANCE,
        "Uncertainty in P₀ and P₁, η",
        name="tolerance",
        high=max(0.5, tolerance),
        step=0.005,
        help="Use this if you know P₀ and P₁ only roughly. Each true distribution may differ from "
        "yours by up to η in total variation, which means that a share η of the answers may move. "
        "The mechanism is then designed for the worst case.",
        live=is_quick(values.scenario, searches=20),
        setting=TOLERANCE.field,
    )
    return Fold("Advanced", [slider], open=bool(tolerance) or values.earlier.was_uncertain)
