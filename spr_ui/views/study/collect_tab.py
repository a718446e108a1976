"""The Collect tab: a poll, a sheet to print, programs, or randomizing a file of answers."""

import math
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from spr_core.reading.answers import likeliest_column, read_answer_table, read_answers
from spr_core.saving.container import file_name, is_saved
from spr_core.saving.device import study_program
from spr_core.saving.tables import to_csv
from spr_core.support.arrays import Indices
from spr_core.support.errors import InputError, counted
from spr_ui.pictures.study_plan import Plan, epsilon_words, usual_wording
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.poll import ASK, GROUP0, GROUP1, SCREEN, STUDY
from spr_ui.state.pages.test import DESIGN, DEVICE, P0_GROUP, TRUE_ANSWERS
from spr_ui.state.saved import write_mechanism
from spr_ui.text import markdown, shorten
from spr_ui.uploads.uploader import HeldFile, held_file
from spr_ui.views.study.documents import consent_sentence, disclosure, sheet_body, sheet_page
from spr_ui.views.study.file_controls import choose_column
from spr_ui.views.study.question_form import offer, wording_box
from spr_ui.widgets.address import go_to
from spr_ui.widgets.display import show_notes, showing_errors
from spr_ui.widgets.downloads import download
from spr_ui.widgets.live import in_motion

_MAX_DRAWS = 4


@dataclass(frozen=True, eq=False)
class _Answers:
    """The symbols in one column of an uploaded file."""

    symbols: Indices
    file: HeldFile
    column: int


def collect_panel(plan: Plan) -> None:
    """Draw the question that respondents read, and the four ways to get their reports."""
    wording_box(usual_wording(plan.scenario) or "Write it as your respondents will read it")
    left, right = st.columns([3, 2], gap="large")
    with left, showing_errors():
        _poll_panel(plan)
        _paper_panel(plan)
    with right:
        _programs_panel(plan)
        with showing_errors():
            _privatize_panel(plan)


def _poll_panel(plan: Plan) -> None:
    st.markdown("### On phones")
    st.markdown(
        "Respondents scan a QR code, and each phone randomizes its own answer. The poll keeps this "
        "study's mechanism, analysis and size."
    )
    if st.button("Run this study as a poll", type="primary"):
        values = current_values().on("poll").reset(*SCREEN, GROUP0, GROUP1, P0_GROUP)
        go_to(values.set(ASK, STUDY).set(DESIGN, plan.design.name))


def _paper_panel(plan: Plan) -> None:
    st.markdown("### On paper, with no computer")
    if plan.design.procedure is None:
        st.markdown(
            "Each person randomizes their own answer with a die, coins or cards, following a sheet "
            "that you print. These can give only some values of ε, so the plan will change."
        )
        offer("Use a die", DEVICE, "die")
        return
    body = sheet_body(plan.study)
    download("Download the sheet to print", "protocol.html", partial(sheet_page, body))
    # The page has its own headings, so those of the preview move down.
    preview = body.replace("h2>", "h5>").replace("h1>", "h4>")
    st.html(f'<div class="spr-sheet" tabindex="0">{preview}</div>')


def _programs_panel(plan: Plan) -> None:
    best, study = plan.mechanism, plan.study
    st.markdown("### In your own survey or app")
    st.markdown(
        "Each of these small programs randomizes one answer on the respondent's device, so that "
        "only the report leaves the device. They need no other library."
    )
    with st.container(horizontal=True):
        for ending, language in (("py", "Python"), ("js", "JavaScript")):
            program = partial(study_program, study, language.lower())
            download(f"Randomizer in {language}", f"privatize.{ending}", program)
        designed = replace(
            plan.scenario, objective=plan.objectives[plan.design.name], budget=best.max_outputs
        )
        name = file_name("mechanism", designed.pair)
        download("Mechanism (JSON)", name, partial(write_mechanism, designed, best))
    if plan.design.procedure is None:
        sentence = consent_sentence(math.exp(best.epsilon), epsilon_words(best.epsilon))
        st.caption(markdown(f"For a consent form: “{sentence} {disclosure(study)}”"))


def _uploaded_answers(plan: Plan) -> _Answers | None:
    labels = plan.results.pair.labels
    examples = ", ".join(shorten(label, 20) for label in labels[:3])
    meaning = markdown(f"One answer in each row, such as: {examples}.")
    file = held_file(TRUE_ANSWERS, "A file of true answers", meaning)
    if file is None:
        return None
    if is_saved(file.content):
        raise InputError("That is a saved scenario or mechanism. Open it under “Your data”.")
    heavy, key = len(file.content) > 500_000, labels
    table = file.cached(
        "answers-table", key, lambda: read_answer_table(file.content, labels), heavy
    )
    at = file.cached("answers-guess", key, lambda: likeliest_column(table, labels).position)
    if len(table.columns) > 1:
        at = choose_column(TRUE_ANSWERS, table, "Column", "column", at) or 0
    symbols, notes = file.cached(
        "answers-symbols", (key, at), lambda: read_answers(table, table.columns[at], labels), heavy
    )
    show_notes(notes)
    return _Answers(symbols, file, at)


def _privatize_panel(plan: Plan) -> None:
    st.markdown("### From answers that you already hold")
    st.markdown(
        "Randomize a file of true answers. This protects people from whoever gets the reports, but "
        "not from you or this server."
    )
    upload, header = _uploaded_answers(plan), plan.design.fingerprint
    if upload is None or in_motion():
        return
    # Each mechanism's draw is kept: another on the same people would spend ε again.
    key = upload.column, plan.results.pair.labels
    drawn: dict[str, Indices] = upload.file.cached("privatized", key, dict)
    if header not in drawn:
        while len(drawn) >= _MAX_DRAWS:
            del drawn[next(iter(drawn))]
        drawn[header] = plan.mechanism.privatize(upload.symbols)
    reports = drawn[header]
    st.markdown(
        f"Randomized {counted(len(reports), 'answer')} with secure randomness. The reports are in "
        "the order of the answers, without any rows that were skipped."
    )
    if len(drawn) > 1:
        st.warning(
            "These answers were also randomized with other settings. Release only one of the sets."
        )
    download(
        "Download the reports", "reports.csv", lambda: to_csv({header: reports + 1}), type="primary"
    )
    st.caption(
        "Release only one set of reports. If you release two sets about the same people, their "
        "values of ε add up."
    )
