"""The sentence, the two charts, and the two questions that lead back to an ε."""

from spr_core.studies.questions import ShareEstimation, TwoSampleTest
from spr_core.support.errors import counted
from spr_ui.limits import LIMITS
from spr_ui.pictures import controls
from spr_ui.pictures.disclosure import answers_text, belief_sentence, belief_text, rise_texts
from spr_ui.pictures.parts import (
    Alert,
    Button,
    Columns,
    Fold,
    Group,
    Heading,
    Link,
    Part,
    Plot,
    Slot,
    Text,
)
from spr_ui.pictures.sharing import data_parts, link_parts
from spr_ui.pictures.study_plan import epsilon_words, size_text
from spr_ui.pictures.tradeoff.charts import belief_chart, people_chart
from spr_ui.pictures.tradeoff.observer import PRIORS, observer_controls, runs_of, stray_answers
from spr_ui.pictures.tradeoff.sides import Sides
from spr_ui.pictures.tradeoff.sizes import Point, is_above
from spr_ui.state.pages.test import DESIGN, TAB
from spr_ui.state.pages.tradeoff import ABOUT, BELIEF, LIMIT, PEOPLE, PRIOR
from spr_ui.state.values import Values
from spr_ui.text import exact, markdown

PROGRESS = Slot("progress")
_PENDING = "…"
_MAX_PINNED_RUNS = 200  # more would not fit a link


def _people(size: int | None) -> str:
    return "1 person" if size == 1 else f"{size_text(size)} people"


def _group(sides: Sides) -> str:
    return " in each group" if isinstance(sides.plan.analysis, TwoSampleTest) else ""


def headline(sides: Sides) -> str:
    """Say how many people this ε takes, and what a report then reveals."""
    plan, here, observer = sides.plan, sides.here, sides.observer
    if here is None:
        return sides.obstacle
    pair, analysis, procedure = plan.results.pair, plan.analysis, plan.design.procedure
    setting = f"With {procedure.device.title}, at" if procedure else "At"
    need = _people(here.size) + _group(sides)
    if isinstance(analysis, ShareEstimation):
        need += f" for ±{100 * analysis.margin:.10g} percentage points"
    answers = answers_text(pair.labels, observer.chosen, pair.axis)
    reveals = belief_sentence(answers, observer.before, here.belief(observer))
    return f"{setting} {epsilon_words(here.achieved, procedure)} you need {need}. {reveals}"


def _mechanism_line(sides: Sides) -> str:
    """Say which mechanism and which prior the charts describe."""
    values, words = sides.values, "Both charts describe the planned study's mechanism"
    if sides.here:
        plan = sides.plan
        words += f", which here randomizes {counted(plan.mechanism.outputs, 'block')} of answers"
        if plan.wanted in plan.objectives:
            words += f" and is the best for the {plan.objectives[plan.wanted].title}"
    prior = PRIORS[values[PRIOR]] + ("" if values[BELIEF] is None else ", rescaled")
    return f"{words}. Beliefs depend on the observer's prior ({prior}); ε does not."


def _use(sides: Sides, name: str, point: Point | None) -> Button:
    """Return the button that takes an ε over, and keeps the observer to the same answers."""

    def edit(values: Values, _: bool) -> Values:
        if point is None:
            return values
        asked = sides.observer.chosen
        runs = runs_of(asked)
        if len(runs) <= _MAX_PINNED_RUNS and (sides.observer_at(point).chosen != asked).any():
            values = values.set(ABOUT, runs)
        return values.change(epsilon=point.epsilon)

    is_idle = point is None or point.epsilon == sides.epsilon
    return Button(f"use-{name}", "Use this ε", disabled=is_idle, edit=edit)


def _question(box: Part, answer: str, button: Button) -> Part:
    parts = [box, Group([Text(answer)], key=f"answer-{button.name}"), button]
    return Group(parts, row=True, align="bottom", gap="xsmall")


def _people_question(sides: Sides) -> Part:
    found = sides.least.found
    point, answer = found[0] if found else None, _PENDING
    if point:
        answer = f"The least ε for them is **{exact(point.epsilon)}**."
    elif found:
        answer = "That is too few at any ε."
    label = "People in each group" if _group(sides) else "People I can ask"
    box = controls.number_box(sides.values, PEOPLE, label, width=150)
    return _question(box, answer, _use(sides, "people", point))


def _belief_question(sides: Sides) -> Part:
    found, limit = sides.greatest.found, sides.values[LIMIT] / 100
    point, answer = found[0] if found else None, _PENDING
    if is_above(sides.observer.before, limit):
        point, answer = None, f"It starts above that, at {belief_text(sides.observer.before)}."
    elif point and point.epsilon == LIMITS.epsilon:
        point, answer = None, "It never does, at any ε."
    elif point:
        answer = f"That holds up to **ε\xa0=\xa0{exact(point.epsilon)}**."
    elif found:
        answer = "No study keeps it so low."
    box = controls.number_box(sides.values, LIMIT, "Belief must not pass (%)", width=150)
    return _question(box, answer, _use(sides, "belief", point))


def _verdict(sides: Sides) -> list[Part]:
    """Say whether one ε meets both wishes, and if none does, how many people it would take."""
    if not (sides.least.found and sides.greatest.found and sides.planned.found):
        return [Text(_PENDING)]
    (least,), (greatest,), (drawn,) = sides.least.found, sides.greatest.found, sides.planned.found
    observer, people, limit = sides.observer, sides.values[PEOPLE], sides.values[LIMIT] / 100
    tried = [*filter(None, (least, greatest)), *drawn.points]
    private = [point for point in tried if not is_above(point.belief(observer), limit)]
    if both := next((point for point in private if point.suffices(people)), None):
        _, belief = rise_texts(observer.before, both.belief(observer))
        words = (
            f"**ε = {exact(both.epsilon)} meets both wishes:** it takes {_people(both.size)}"
            f"{_group(sides)}, and the belief reaches at most {belief}."
        )
        return [Text(words), *([] if both in (least, greatest) else [_use(sides, "both", both)])]
    words = "**No ε meets both wishes.**"
    if sized := [point for point in private if point.size]:
        best = min(sized, key=lambda point: point.size or 0)
        words += (
            f" To keep the belief within {exact(sides.values[LIMIT])}\xa0% takes "
            f"{_people(best.size)}{_group(sides)}, at ε = {exact(best.epsilon)}."
        )
    return [Text(words)]


def first_screen(sides: Sides, question: list[Part]) -> list[Part]:
    """Return the screen. `question` has the controls of the study's question and rates."""
    values, stray = sides.values, stray_answers(sides.values)
    if sides.plan.wanted in sides.plan.objectives:
        label = "Use the recommended mechanism"
        question = [*question, Button("recommended", label, edit=lambda now, _: now.reset(DESIGN))]
    top = [
        Heading(headline(sides)),
        *data_parts(values.scenario),
        Text(markdown(_mechanism_line(sides)), caption=True),
        *([Alert("error", markdown(stray))] if stray else []),
    ]
    plots = (
        Plot(chart, steers="epsilon", zoom=False)
        for chart in (people_chart(sides), belief_chart(sides))
    )
    asked = _people_question(sides), _belief_question(sides)
    columns = [[Group([*pair], gap="xsmall")] for pair in zip(plots, asked, strict=True)]
    onward = Group(
        [Link("Plan this study", values.on("test").reset(TAB))], key="onward", width="content"
    )
    ending = [Group([*_verdict(sides), PROGRESS], key="verdict"), onward, *link_parts(values)]
    return [
        Group(top, key="both-sides", gap="xxsmall"),
        Columns(columns),
        Group(ending, row=True, align="center"),
        _settings(values, question, observer_controls(values, sides.observer)),
    ]


def _settings(values: Values, question: list[Part], observer: list[Part]) -> Part:
    """Fold the controls that fewer people need. A fold is open if the link sets one of them."""
    planning = any(each.is_on("test") and each.is_on("tradeoff") for each in values.chosen)
    observing = any(each in values.chosen for each in (ABOUT, PRIOR, BELIEF))
    return Columns(
        [
            [Fold("Change the question, the level or the power", question, planning)],
            [Fold("Change the answers or the prior", observer, observing)],
        ]
    )
