"""The Plan tab: the mechanism, the power or margin at other sizes, and the other designs."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from spr_core.inference.reports import MAX_REPORTS
from spr_core.inference.study_size import NonrandomizedTest
from spr_core.studies.planning import design_for_size
from spr_core.studies.questions import OneSampleTest, ShareEstimation, TwoSampleTest
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import counted
from spr_ui.pictures.parts import Button
from spr_ui.pictures.sources import open_example
from spr_ui.pictures.study_plan import Design, Plan, size_text
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.test import DESIGN, DEVICE, FISHER, OWN, PEOPLE
from spr_ui.state.values import Values
from spr_ui.text import exact, join_with_and, markdown, number, percent
from spr_ui.views.study.charts import Curves, power_chart, roc_chart
from spr_ui.views.study.findings import hypothesis_names, points, rate
from spr_ui.views.study.pilot_warning import pilot_warning
from spr_ui.views.study.question_form import offer
from spr_ui.views.study.report_names import members
from spr_ui.widgets import linked
from spr_ui.widgets.display import show, showing_errors
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.live import in_motion

_MAX_LISTED = 8
_ROUND_SIZES = (10, 11, 12, 13, 14, 16, 18, 20, 22, 25, 28, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90)


def plan_panel(plan: Plan) -> None:
    """Draw the plan."""
    left, right = st.columns([3, 2], gap="large")
    with right:
        _mechanism_panel(plan)
    with left:
        picture, end = st.container(), _axis_end(plan.size)
        people = _people_control(plan, end)
        size = people or plan.size
        reached = plan.power_or_margin(size)
        with picture:
            _power_panel(plan, (size, reached), max(end, _axis_end(size // 3)))
        _offer_panel(plan, people, reached)
    own, *others = [[plan.design]] if in_motion() else _designs(plan)
    sized = [(plan.size_of(other.mechanism) or 0, other) for other, *_ in others]
    with right:
        # A smaller study is worth seeing at once. The other designs can wait further down.
        with st.container():
            for needs, other in sized:
                if 0 < needs < plan.size:
                    _other_design(plan, other, needs)
        pilot_warning(plan, size)
    left, right = st.columns([3, 2], gap="large")
    if isinstance(plan.analysis, OneSampleTest):
        with left:
            _roc_panel(plan, size)
    if not in_motion():
        with right if isinstance(plan.analysis, OneSampleTest) else left:
            _reasons(plan, own)
            for needs, other in sized:
                if needs >= plan.size:
                    _other_design(plan, other, needs)


def _mechanism_panel(plan: Plan) -> None:
    best, pair, analysis = plan.mechanism, plan.results.pair, plan.analysis
    st.markdown("### What each person does")
    lines = [
        f"- **Report {block + 1}**: {markdown(members(pair.labels, best.block_of, block))}"
        for block in range(min(best.outputs, _MAX_LISTED))
    ]
    if best.outputs > _MAX_LISTED:
        lines.append(f"- and {best.outputs - _MAX_LISTED:,} more")
    other = "the other one" if best.outputs == 2 else "another at random"
    st.markdown(
        "Each report stands for the answers beside it. A person sends their own answer's report "
        f"{percent(best.truth_probability)} of the time, and otherwise {other}.\n"
        + "\n".join(lines)
    )
    st.caption(markdown(_promise(plan)))
    if isinstance(analysis, ShareEstimation) and pair.p0 @ pair.p1:
        label = "Use a yes or no question"
        draw(Button("yes-or-no", label, edit=lambda values, _: open_example(values, "yes-no")))


def _promise(plan: Plan) -> str:
    analysis, best = plan.analysis, plan.mechanism
    first, second = hypothesis_names(plan.results.pair.names)
    if isinstance(analysis, ShareEstimation):
        return (
            f"The study estimates the share of people who answer like {second}, when the rest "
            f"answer like {first}. The margin of error is for {rate(1 - analysis.alpha)} "
            f"confidence, if the true share is near {rate(analysis.share)}."
        )
    assert isinstance(analysis, OneSampleTest | TwoSampleTest)
    alpha, power = rate(analysis.alpha), rate(analysis.power)
    if isinstance(analysis, TwoSampleTest):
        return (
            f"If the groups are alike, the test finds a difference at most {alpha} of the time, "
            f"even if P₀ and P₁ are poor guesses. If the groups answer like {first} and {second}, "
            f"it finds the difference about {power} of the time or more."
        )
    like = f"within η = {best.tolerance:g} of" if best.tolerance else "like"
    return (
        f"If people answer {like} {first}, the test wrongly rejects P₀ at most {alpha} of the "
        f"time. If they answer {like} {second}, it rejects P₀ at least {power} of the time, with "
        f"{plan.size:,} reports or more."
    )


def _axis_end(size: int) -> int:
    """Return a power of ten well past this size, so that the axis seldom moves."""
    return int(min(10 ** max(len(str(2 * size)), 3), MAX_REPORTS))


def _people_control(plan: Plan, end: int) -> int | None:
    """Draw the number of people at hand, which is None while it follows the plan."""
    people, planned = current_values()[PEOPLE], plan.size
    steps = {n * 10**power // 10 for n in _ROUND_SIZES for power in range(len(str(end)) - 1)}
    each, shown = " in each group" if plan.analysis.groups == 2 else "", people or planned

    def slide(values: Values, moved: int) -> Values:
        return values.set(PEOPLE, None if moved == planned else moved)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        label, stops = f"People you can ask{each}", sorted({*steps, end, shown, planned})
        with st.container():
            linked.slider(PEOPLE, label, value=shown, stops=stops, edit=slide)
        return linked.number_box(
            PEOPLE,
            "Exact size",
            name="exact-size",
            optional=True,
            placeholder="as planned",
            width=150,
        )


def _curve(
    power_or_margin: Callable[[int], float], end: int, fine: bool, enough: Callable[[float], bool]
) -> tuple[Indices, Floats]:
    """Follow the power or the margin up to `end`, or until it has nowhere left to go."""
    # Sizes with few binary digits cost few convolutions.
    digits = range(8, 16) if fine else (8, 12)
    sizes = sorted({max(n << power >> 3, 1) for n in digits for power in range(end.bit_length())})
    values: list[float] = []
    for size in sizes:
        values.append(values[-1] if values and enough(values[-1]) else power_or_margin(size))
    return np.array(sizes), np.array(values)


def _sides(plan: Plan) -> dict[str, tuple[object, Callable[[], NonrandomizedTest]]]:
    """Return the study's reports and the answers themselves, each with a key for the cache."""
    best, plain = plan.mechanism, plan.unmerged(None)
    return {
        f"ε = {number(best.epsilon) if plan.design.procedure else exact(best.epsilon)}": (
            plan.key,
            partial(NonrandomizedTest, best.m0, best.m1),
        ),
        "no privacy": (plan.analysis, partial(NonrandomizedTest, plain.first, plain.second)),
    }


def _power_panel(plan: Plan, at: tuple[int, float], end: int) -> None:
    analysis = plan.analysis
    margin = isinstance(analysis, ShareEstimation)

    def compute(make: Callable[[], NonrandomizedTest], _: object) -> tuple[Indices, Floats]:
        test = make()
        fine = margin or (isinstance(analysis, OneSampleTest) and test.binomial is not None)
        return _curve(analysis.curve(test), end, fine, lambda value: not margin and value > 0.9999)

    cost, curves = 10 * plan.results.alphabet.symbols, {}
    for name, (key, make) in _sides(plan).items():
        curves[name] = plan.results.once(
            ("power curve", key, end), partial(compute, make), cost, "Computing the curve…"
        )
    # The curve passes through the marked size, which is seldom one of its own.
    own, (sizes, values) = next(iter(curves.items()))
    place = int(sizes.searchsorted(at[0]))
    curves[own] = np.insert(sizes, place, at[0]), np.insert(values, place, at[1])
    assert isinstance(analysis, OneSampleTest | TwoSampleTest | ShareEstimation)
    target = analysis.margin if isinstance(analysis, ShareEstimation) else analysis.power
    show(power_chart(curves, at, target, end, analysis.groups, margin), zoom=False)


def _roc_panel(plan: Plan, size: int) -> None:
    def compute(make: Callable[[], NonrandomizedTest], _: object) -> tuple[Floats, Floats]:
        return make().evidence(size).roc()

    cost = 10 * plan.results.alphabet.symbols
    curves: Curves = {
        name: plan.results.once(("roc", key, size), partial(compute, make), cost, "Computing…")
        for name, (key, make) in _sides(plan).items()
    }
    show(roc_chart(curves, size, plan.analysis.alpha), zoom=False)


def _offer_panel(plan: Plan, people: int | None, reached: float) -> None:
    """Say what these people give at this ε, and the least ε that they are enough for."""
    results, analysis = plan.results, plan.analysis
    words = f"With {counted(people or plan.size, 'report')} the power is {points(reached)}."
    if isinstance(analysis, ShareEstimation):
        confidence = f"({rate(1 - analysis.alpha)} confidence)"
        margin = f"±{number(100 * reached)} percentage points {confidence}"
        margin = margin if reached < 0.5 else "too wide to be of use"
        words = f"With {counted(people or plan.size, 'report')} the margin of error is {margin}."
    if people is None or in_motion():
        st.markdown(markdown(words))
        return
    alphabet, budget = results.alphabet, results.scenario.budget

    def search(progress: Callable[[float], None]) -> tuple[float, str] | None:
        best = design_for_size(alphabet, budget, analysis, people, progress)
        if best is None:
            return None
        return (best.epsilon, best.objective if isinstance(analysis, OneSampleTest) else FISHER)

    cost = 14 * plan.cost + 20 * people  # many people take long convolutions
    found = results.once(
        ("offer", budget, people, analysis), search, cost, "Searching for the least ε…"
    )
    if found is None:
        st.markdown(markdown(f"{words} That is too few at any ε: ask more people."))
        return
    epsilon, design = found

    def use(values: Values, _: bool) -> Values:
        return values.change(epsilon=epsilon).set(DESIGN, design).reset(DEVICE)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"{markdown(words)} That many people are enough at **ε = {exact(epsilon)}**.")
        if epsilon != plan.mechanism.epsilon:
            draw(Button("use-epsilon", f"Use ε = {exact(epsilon)}", edit=use))


def _designs(plan: Plan) -> list[list[Design]]:
    """Return the designs that are really different, the one in use first, each by all its names."""
    designs: dict[str, list[Design]] = {plan.design.fingerprint: []}
    for name in plan.objectives:
        with showing_errors(lambda _: None):  # a typed f, or a device, may have no design here
            design = plan.design_named(name)
            designs.setdefault(design.fingerprint, []).append(design)
    return list(designs.values())


def _reasons(plan: Plan, own: list[Design]) -> None:
    titles = [plan.objectives[design.name].kind.title for design in own if design.name != OWN]
    st.markdown("### Why this mechanism")
    if len(titles) == 4:
        words = "This mechanism is optimal for KL, reverse KL, Hellinger and Chernoff alike."
    else:
        goals = [f"the {title}" for title in titles or [plan.objectives[OWN].title]]
        words = f"This mechanism is optimal for {join_with_and(goals)}."
    if plan.design.procedure:
        words = f"{words[:-1]}, among those that {plan.design.procedure.device.title} can run."
    if plan.mechanism.outputs < len(plan.results.pair.labels) and not plan.mechanism.tolerance:
        simple = plan.unmerged_size(plan.mechanism.epsilon)
        words += f" Randomized response on all the answers would need {size_text(simple)} reports."
        if simple and simple < plan.size:
            words += " An optimal mechanism is best in large studies, but not always in small ones."
    st.markdown(markdown(words))
    if not (isinstance(plan.analysis, ShareEstimation) or plan.mechanism.outputs == 2):
        st.caption(
            "With more than two blocks, the size may be up to 3 % or two reports too large."
            if isinstance(plan.analysis, OneSampleTest)
            else "With more than two blocks, the power and the size are approximate."
        )


def _other_design(plan: Plan, other: Design, size: int) -> None:
    goal = plan.objectives[other.name].title
    if other.name == OWN:
        goal += " (chosen in the sidebar)"
    words = (
        f"Another mechanism needs {'only ' if size < plan.size else ''}{counted(size, 'report')}. "
        f"It is optimal for the {goal}, and has {counted(other.mechanism.outputs, 'block')}."
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(markdown(words), width="stretch")
        meaning = "Change it only before you collect: reports need the mechanism that made them."
        offer("Use it", DESIGN, other.name, meaning)
