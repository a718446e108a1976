"""The lesson as a whole: the choice of a step, the step, its statement and its question."""

from collections.abc import Container

from spr_core.datasets.examples import EXAMPLES
from spr_ui.pictures.caching import Cache
from spr_ui.pictures.chance import chance_warning
from spr_ui.pictures.lesson.setting import Setting, lesson_scenario, suits_the_lesson
from spr_ui.pictures.lesson.steps import STEPS, Step
from spr_ui.pictures.parts import Alert, Button, Choice, Group, Heading, Link, Live, Part, Text
from spr_ui.pictures.results import Results
from spr_ui.pictures.sharing import data_parts, link_parts
from spr_ui.state.app_scenario import Data
from spr_ui.state.pages.learn import REPLY, SHEET, STEP
from spr_ui.state.values import Values
from spr_ui.text import markdown


def lesson(values: Values, cache: Cache, pages: Container[str] | None = None) -> list[Part]:
    """Return the page /learn. `pages` are those that its links can lead to, if not all."""
    setting = Setting(values, Results(lesson_scenario(values.scenario), cache), pages)
    place, step = values[STEP], STEPS[values[STEP] - 1]
    view = step.view(setting)
    story = _story(setting) if step.has_hypotheses else []
    notes = [
        # It can come and go with ε, so above the step it would shift the slider under the hand.
        *(_chance(setting) if step.has_hypotheses else []),
        Group([Text(view.statement)], key="formal", border=True),
        Group(_question(values, step), key="question", border=True),
        Group([*_onward(values), *link_parts(values)], row=True, align="center"),
    ]
    shown = Group([Group(view.parts, key=f"step-{place}")], key="lesson")
    return [
        Group(_choices(values, step), key="steps", row=True, align="center"),
        Group([Heading(step.title), *story], gap="xxsmall"),
        Group([shown, Group(notes)], key="step-and-notes"),
        Live("focus", "focus", {"view": place, "title": step.title}),
    ]


def _go_to(values: Values, place: int | str) -> Values:
    return values if int(place) == values[STEP] else values.set(STEP, int(place)).reset(REPLY)


def _choose_example(values: Values, name: str) -> Values:
    return values.change(data=Data.of_example(name))


def _choices(values: Values, step: Step) -> list[Part]:
    """Offer the steps, and the examples unless one would replace the visitor's own hypotheses."""
    titles = {str(place): f"{place} {each.short}" for place, each in enumerate(STEPS, 1)}
    steps = Choice(
        STEP.name, "Step", str(values[STEP]), titles, "segments", edit=_go_to, hide_label=True
    )
    if not (step.has_hypotheses and (name := values.scenario.data.recipe.get("example"))):
        return [steps]
    names = {key: each.short for key, each in EXAMPLES.items() if suits_the_lesson(each.hypotheses)}
    examples = Choice(
        "lesson-example",
        "Example",
        name if name in names else "paper",
        names,
        edit=_choose_example,
        hide_label=True,
        width=220,
    )
    return [steps, examples]


def _story(setting: Setting) -> list[Part]:
    """Say who the two groups are, and what the lesson ignores of the visitor's scenario."""
    given, used = setting.values.scenario, setting.results.scenario
    if name := used.data.recipe.get("example"):
        parts: list[Part] = [Text(markdown(EXAMPLES[name].story), caption=True)]
    else:
        parts = data_parts(used)
    words = []
    if used.pair is not given.pair:
        words.append(
            "This is the paper's example, since the lesson needs 3 to 8 answers with distinct "
            "likelihood ratios and no zeros, and a P₀ and P₁ that clearly differ."
        )
    unused = {
        "divergence": given.objective != used.objective,
        "maximum outputs ℓ": given.budget,
        "uncertainty η": given.tolerance,
    }
    if names := [name for name, is_set in unused.items() if is_set]:
        words.append(f"The lesson does not use your {' or '.join(names)}.")
    return [*parts, Text(" ".join(words), caption=True)] if words else parts


def _chance(setting: Setting) -> list[Part]:
    if not (warning := chance_warning(setting.results)):
        return []
    parts: list[Part] = [Alert("warning", markdown(warning))]
    if setting.has("data"):
        parts.append(Link("Change the data →", setting.values.on("data")))
    return [Group(parts, gap="xsmall")]


def _question(values: Values, step: Step) -> list[Part]:
    place, reply = values[STEP], values[REPLY]

    def answer(now: Values, sent: str) -> Values:
        # A late answer belongs to the step that asked, and not to one that has opened since.
        return now.set(REPLY, sent) if now[STEP] == place else now

    titles = {str(at): title for at, title in enumerate(step.replies, 1)}
    question = Choice(
        f"question-{place}", step.question, reply or None, titles, "list", edit=answer
    )
    if not reply:
        return [question]
    reason = markdown(step.replies[titles[reply]])
    if int(reply) - 1 == step.right:
        return [question, Alert("success", f"Right. {reason}")]
    return [question, Alert("warning", f"Not quite. {reason}")]


def _onward(values: Values) -> list[Part]:
    place = values[STEP]
    back = Button("back", "← Back", edit=lambda now, _: _go_to(now, place - 1))
    ahead: Part = Button("next", "Next step →", edit=lambda now, _: _go_to(now, place + 1))
    if place == len(STEPS):
        ahead = Link("Go on to the exercises →", values.on("exercises").reset(SHEET))
    return [back, ahead] if place > 1 else [ahead]
