"""The parts of the screen that the form, the rehearsal and a real poll share."""

import math
from collections.abc import Sequence
from html import escape
from typing import Literal

import streamlit as st

from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.questions import ShareEstimation
from spr_core.studies.tallies import Tallies
from spr_core.support.arrays import Floats
from spr_core.support.errors import counted
from spr_ui.pictures.parts import Button
from spr_ui.polls.ballot import WEAK_EPSILON
from spr_ui.polls.phone import ballot_page
from spr_ui.polls.records import Invitation
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.poll import FINDINGS, REPORTS, STAGE
from spr_ui.text import markdown, number
from spr_ui.views.poll.words import privacy_sentence
from spr_ui.views.study.findings import analysis_words, conclusion, direction_words
from spr_ui.views.study.result_chart import reports_chart, result_chart
from spr_ui.widgets.display import show
from spr_ui.widgets.drawing import draw


def on_stage(*paragraphs: str) -> None:
    """Draw markup of our own at the projector's size. Users' text in it must be escaped."""
    st.html(f'<div class="spr-stage">{"".join(paragraphs)}</div>')


def show_count(count: int, planned: int | None, kind: str = "") -> None:
    """Draw the number of arrivals, and how near it is to the planned number."""
    parts = [f'<p class="spr-count"><b>{count:,}</b> {kind}report{"" if count == 1 else "s"}</p>']
    if planned:
        left = f"{planned - count:,} to go" if count < planned else "reached"
        parts.append(
            f'<p class="spr-aside"><progress value="{count}" max="{planned}" aria-hidden="true">'
            f"</progress> {planned:,} planned: {left}</p>"
        )
    on_stage(*parts)


def show_privacy(study: StudyProtocol) -> None:
    """Tell the room how it is protected."""
    on_stage(f'<p class="spr-aside">{escape(privacy_sentence(study))}</p>')
    warn_if_weak(study)


def show_analysis(study: StudyProtocol) -> None:
    """Say, while reports arrive, how they will be analysed: the level, and the direction."""
    if study.analysis:
        planned = f"The reports will get {analysis_words(study.analysis)}."
        st.caption(markdown(f"{planned} {direction_words(study)}"))


def warn_if_weak(study: StudyProtocol) -> None:
    """Say so, if ε protects little."""
    if study.epsilon > WEAK_EPSILON:
        st.warning(
            f"There is little protection at ε = {study.epsilon:.4g}: one report can multiply the "
            f"odds of a student's true answer by {number(math.exp(study.epsilon))}."
        )


def show_phone(study: StudyProtocol) -> None:
    """Draw the student's own page, in a mode that sends nothing."""
    page = ballot_page(Invitation("", study, 0, closed=False), rehearsal=True)
    with st.container(key="poll-phone", horizontal_alignment="center"):
        st.iframe(page, width=320, height=470, alt="What a student's phone shows")


def show_result(tallies: Tallies, truth: Sequence[Floats] = ()) -> None:
    """Draw the raw reports, or what they say. Only a rehearsal knows the `truth`."""
    if current_values()[STAGE] == FINDINGS:
        found = tallies.analyse()
        said, chart = conclusion(tallies, found), result_chart(tallies, found, truth)
        sentence, basis = said.headline, " ".join(said.details)
    else:
        total = sum(int(counts.sum()) for counts in tallies.counts)
        sentence = f"{counted(total, 'simulated report' if truth else 'report')} came in."
        basis, chart = privacy_sentence(tallies.study), reports_chart(tallies)
    on_stage(
        f'<p class="spr-finding">{escape(sentence)}</p>',
        f'<p class="spr-aside">{escape(basis)}</p>',
    )
    show(chart, zoom=False)


def stage_button(label: str, stage: str, kind: Literal["primary", "secondary"] = "primary") -> None:
    """Draw a button that shows more of the result, or less."""
    draw(Button(f"stage-{stage}", label, kind, edit=lambda values, _: values.set(STAGE, stage)))


def step_button(study: StudyProtocol) -> None:
    """Offer the step from the raw reports to what they say, or the step back."""
    if current_values()[STAGE] == FINDINGS:
        stage_button("Back to the raw reports", REPORTS, "secondary")
    else:
        is_estimate = study.shares_by_answer or isinstance(study.analysis, ShareEstimation)
        stage_button("Correct for the noise" if is_estimate else "Show the verdict", FINDINGS)
