"""The form for a new poll. The address holds its controls, so a reload or a link keeps them."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from spr_core.studies.protocol import COMPUTER, ONE_GROUP, StudyProtocol, are_disjoint
from spr_core.studies.questions import Analysis, OneSampleTest, ShareEstimation, TwoSampleTest
from spr_core.support.errors import InputError
from spr_ui.limits import LIMITS
from spr_ui.pictures.results import Results
from spr_ui.pictures.study_plan import Plan, usual_wording
from spr_ui.polls.ballot import check_answers, written_study
from spr_ui.runtime.visit import OWN as OWN_DESIGN
from spr_ui.runtime.visit import current_visit
from spr_ui.state.link import NAMES, write_link
from spr_ui.text import shorten
from spr_ui.views.study import question_form
from spr_ui.views.study.question_form import STUDY
from spr_ui.widgets.boxes import count_box
from spr_ui.widgets.controls import edited, persistent, persistent_choice
from spr_ui.widgets.page_link import PageLink, read_between, read_option
from spr_ui.widgets.sharing import data_line
from spr_ui.widgets.slider import persistent_slider

OWN, SCENARIO = "own", "scenario"
# The ready-made questions and their answers. Links name them, so their keys never change.
QUESTIONS = {
    "cheated": ("Have you ever cheated in an exam?", ("Yes", "No")),
    "reading": ("Did you do the reading for today?", ("Yes", "No")),
    "chatbot": ("Have you ever handed in a chatbot's work as your own?", ("Yes", "No")),
    "sleep": (
        "How long did you sleep last night?",
        ("Under 5 hours", "5 to 7 hours", "7 to 9 hours", "Over 9 hours"),
    ),
}

_KINDS = (*QUESTIONS, OWN, SCENARIO, STUDY)
_HYPOTHESES = NAMES - {"eps", "ell", "f", "tol"}
_COINS = math.log(3)
_read_epsilon = partial(read_between, 0.001, LIMITS.epsilon)
_STOPS = sorted(
    {math.log(2), _COINS, math.log(5), *(n / 10 for n in range(1, 61))} - {0.7, 1.1, 1.6}
)


@dataclass
class Form:
    """The form for a new poll. It is made before the page opens, as it decides on the sidebar."""

    link: PageLink = field(default_factory=PageLink)

    def __post_init__(self) -> None:
        # Once the page is open, the address holds the scenario whether the link did or not.
        address, entries = st.query_params.to_dict(), current_visit().entries
        holds_hypotheses = not _HYPOTHESES.isdisjoint(address)
        self.link.follow("ask", "", partial(read_option, _KINDS))
        # The page writes the scenario into the address before `ask`, and a run can stop between.
        is_own = {n: text for n, text in address.items() if n in NAMES} == write_link(
            current_visit().scenario
        ) and not current_visit().changed_page
        if holds_hypotheses and "ask" not in address and not is_own:
            entries["ask"] = entries["ask-default"] = SCENARIO
        entries["ask"] = entries.get("ask") or entries.get("ask-default") or _KINDS[0]
        self.link.follow("ask_eps", _COINS, _read_epsilon)
        if (
            not holds_hypotheses
            and "ask_eps" not in address
            and not current_visit().values.earlier.data
        ):
            with suppress(KeyError, InputError):  # the frame names a damaged ε
                entries["ask_eps"] = _read_epsilon(address["eps"])

    @property
    def kind(self) -> str:
        """The link parameter `ask`: a ready-made question, a written one, a scenario or a study."""
        return str(edited("ask", current_visit().entries["ask"]))

    def draw(self, results: Results) -> "Draft":
        """Draw the controls, and return what they hold."""
        subject = shorten(results.scenario.data.title, 60)
        titles = {name: text for name, (text, _) in QUESTIONS.items()} | {
            OWN: "Write your own…",
            SCENARIO: f"The current scenario: {subject}",
            STUDY: f"The planned study: {subject}",
        }
        kind = self.link.hold("ask", persistent_choice("Question", "ask", titles))
        if kind == STUDY:
            self.link.keep(question_form.LINKED)
        answers: tuple[str, ...] = ()
        if kind in (SCENARIO, STUDY):
            usual = usual_wording(results.scenario) or "Which of these is true of you?"
            wording = self._text("The question to ask", "wording", placeholder=usual) or usual
            data_line(results.scenario)
        elif kind == OWN:
            wording = self._text("Your question", "prompt", placeholder="Have you ever…?")
            lines = self._text("Its answers, one on each line", "answers", "Yes\nNo", st.text_area)
            answers = tuple(filter(None, map(str.strip, lines.splitlines())))
        else:
            wording, answers = QUESTIONS[kind]
        if kind == STUDY:
            return Draft(results, wording)
        with st.container(horizontal=True, gap="medium"):
            epsilon = None if kind == SCENARIO else self._epsilon()
            with st.container(width=170):
                students = self.link.number(
                    "Students", "students", 30, 1, 100_000, "How many you expect, in each group."
                )
        return Draft(results, wording, students, answers, epsilon)

    def draw_options(self, planned: bool) -> tuple[tuple[str, ...], int]:
        """Draw the groups' names and the days that the poll lasts, and return them."""
        has_groups = not planned or question_form.setting("question") == TwoSampleTest.name
        title = (
            "Two groups, and how long the poll lasts" if has_groups else "How long the poll lasts"
        )
        named = any(st.query_params.get(f"group{side}") for side in (0, 1))
        groups = ONE_GROUP
        with st.expander(title, expanded=named):
            if has_groups:
                st.caption(
                    "Each group gets its own link. To change the planned names, type both."
                    if planned
                    else "Name two groups to give each its own link, and test whether they differ."
                )
            with st.container(horizontal=True):
                if has_groups:
                    groups = (
                        self._text("First group", "group0"),
                        self._text("Second group", "group1"),
                    )
                label = "Days until it is deleted"
                days = count_box(label, "days", 30, 1, LIMITS.poll_days, persistent=True)
        return groups if any(groups) else ONE_GROUP, days

    def _text(
        self, label: str, name: str, default: str = "", widget: Any = None, **options: Any
    ) -> str:
        self.link.follow(name, default, str)
        text = persistent(widget or st.text_input, label, name, default, **options)
        if len(text) > LIMITS.link_characters:  # a reload of so long an address would fail
            return text.strip()
        return self.link.hold(name, text).strip()

    def _epsilon(self) -> float:
        start = min(current_visit().entry("ask_eps", _COINS), LIMITS.epsilon)
        stops = sorted({start, *(stop for stop in _STOPS if stop <= LIMITS.epsilon)})
        meaning = "A smaller ε is more private, and less precise. Two coins give ln 3, about 1.099."
        epsilon = persistent_slider("Privacy ε", "ask_eps", _COINS, stops=stops, help=meaning)
        return self.link.hold("ask_eps", float(min(epsilon, LIMITS.epsilon)))


@dataclass(frozen=True)
class Draft:
    """What the form holds. A scenario has no `epsilon`, and a planned study no `students`."""

    results: Results
    wording: str
    students: int | None = None
    answers: tuple[str, ...] = ()
    epsilon: float | None = None

    def study(self, groups: tuple[str, ...]) -> StudyProtocol:
        """Return the study to poll, or raise `InputError` with what is missing."""
        size = self.students if len(groups) == 2 else None
        if self.epsilon is not None:
            return replace(
                written_study(self.wording, self.answers, self.epsilon, groups), size=size
            )
        pair = self.results.pair
        check_answers(pair.labels)
        if self.students is None:
            plan = replace(question_form.chosen_plan(self.results), wording=self.wording)
            study = replace(plan.study, size=plan.size, device=COMPUTER)  # phones replace a die
        else:
            analysis: Analysis[Any] = TwoSampleTest() if len(groups) == 2 else OneSampleTest()
            if len(groups) == 1 and len(pair.labels) == 2 and are_disjoint(pair):
                analysis = ShareEstimation()  # a class is a mixture of yes and no, so fits neither
            plan = Plan(self.results, analysis, OWN_DESIGN, wording=self.wording)
            study = replace(plan.study, size=size, objective="")
        return study.with_groups(groups) if len(groups) == 2 else study
