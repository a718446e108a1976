"""The Analyse tab: run a study's analysis on its reports, and offer the result as a report."""

import hashlib
from dataclasses import replace
from functools import partial
from urllib.parse import parse_qsl

import streamlit as st

from spr_core.inference.reports import ReportModel
from spr_core.inference.sequential import NOT_RANDOM, SequentialDecision, sequential_decision
from spr_core.saving.tallies_file import write_tallies
from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.questions import OneSampleTest
from spr_core.studies.tallies import Findings, Tallies
from spr_core.support.errors import InputError, counted
from spr_ui.pictures.parts import Button
from spr_ui.pictures.study_plan import Plan
from spr_ui.runtime.urls import app_address
from spr_ui.runtime.work import session_cached
from spr_ui.state.address import read_values
from spr_ui.state.pages.test import EARLY, FIRST_FILE, REPORTS_FROM, SECOND_FILE, TAB, TRUE_ANSWERS
from spr_ui.state.values import Values
from spr_ui.text import markdown, shorten
from spr_ui.uploads.uploader import HeldFile
from spr_ui.views.study import findings
from spr_ui.views.study.charts import evidence_chart
from spr_ui.views.study.documents import report_page, study_facts
from spr_ui.views.study.file_controls import file_toggle
from spr_ui.views.study.findings import Conclusion, analysis_words, rate
from spr_ui.views.study.group_controls import ask_p0_group
from spr_ui.views.study.intake import Intake, doubts, intake_panel
from spr_ui.views.study.pilot_warning import pilot_warning
from spr_ui.views.study.result_chart import result_chart
from spr_ui.widgets import linked
from spr_ui.widgets.display import show, showing_errors
from spr_ui.widgets.downloads import download
from spr_ui.widgets.drawing import draw

_ALWAYS_ASSUMED = (
    "Everyone followed the instructions: they started from their true answer, randomized it once "
    "with this mechanism, and gave the report that came out. The reports cannot prove this.",
    "The people are independent of each other, and a fair sample of the population.",
)


def analysis_panel(plan: Plan) -> None:
    """Draw the reports on the left, and what they say on the right."""
    left, right = st.columns([2, 3], gap="large")
    with left, showing_errors():
        intake, early = _choose_reports(plan), False
        if intake and intake.sequence is not None and isinstance(plan.analysis, OneSampleTest):
            meaning = (
                "Wald's sequential test checks the evidence after each report, in the order given. "
                "Choose it before you see the reports: picking the better of two analyses "
                "afterwards gives more false alarms."
            )
            early = linked.toggle(EARLY, "Stop as soon as the evidence is enough", help=meaning)
        if intake:
            with right, showing_errors():
                _result_panel(plan, intake, early)


def with_plan_of(study: StudyProtocol, values: Values) -> Values:
    """Return the values that analyse the files in hand, under a study's plan if it has a link."""
    planned = values.on("test")
    if study.link:
        planned, faults = read_values("test", dict(parse_qsl(study.link)), values)
        if faults:
            raise InputError(f"The link to their plan cannot be opened. {faults[0]}")
    for zone in (FIRST_FILE, SECOND_FILE, TRUE_ANSWERS):
        planned = planned.set(zone, values[zone])
    return planned.set(TAB, "analyse").reset(REPORTS_FROM)


def with_tallies(tallies: Tallies, values: Values) -> Values:
    """Return the values that analyse a poll's tallies, just as if their file had been opened."""
    file = HeldFile("tallies.json", write_tallies(tallies).encode())
    return with_plan_of(tallies.study, values.set(FIRST_FILE, file).reset(SECOND_FILE))


def _choose_reports(plan: Plan) -> Intake | None:
    """Return the reports, once their study says all that the analysis needs."""
    intake = intake_panel(plan)
    if intake is None:
        return None
    tallies = _reconcile(plan, intake.tallies) if intake.saved else intake.tallies
    study = ask_p0_group(tallies.study)
    with showing_errors(st.info):
        study.check_direction()
        return replace(intake, tallies=replace(tallies, study=study))
    return None


def _is_planned(plan: Plan, study: StudyProtocol) -> bool:
    """Say whether a study has the mechanism, the hypotheses and the analysis of the open plan."""
    try:
        planned = plan.study
    except InputError:
        return False
    same_answers = study.labels is planned.labels or list(study.labels) == list(planned.labels)
    return same_answers and (study.model_key, study.analysis) == (planned.model_key, plan.analysis)


def _reconcile(plan: Plan, tallies: Tallies) -> Tallies:
    """Say how saved tallies relate to the open plan. Their own analysis stands if they have one."""
    study, source = tallies.study, "Their recorded analysis is"
    if study.analysis is None:
        study = study.reanalysed(plan.analysis)
        source = "They record no analysis, so the settings above choose it:"
    assert study.analysis
    is_planned, recorded = _is_planned(plan, study), analysis_words(study.analysis)
    relation = "match the plan above" if is_planned else "come from another plan than the one above"
    st.info(
        markdown(
            f"These tallies of “{shorten(study.title, 120)}” {relation}, with ε = "
            f"{study.epsilon:.4g}. {source} {recorded}."
        )
    )
    if is_planned:
        return replace(tallies, study=replace(study, link=study.link or plan.study.link))
    if study.link:
        draw(Button("their-plan", "Show their plan", edit=lambda v, _: with_plan_of(study, v)))
    other = analysis_words(study.nearest_analysis(plan.analysis))
    if other != recorded and file_toggle(FIRST_FILE, f"Instead run {other}", "instead"):
        return replace(tallies, study=study.reanalysed(plan.analysis), prespecified=False)
    return replace(tallies, study=study)


def _findings(tallies: Tallies) -> Findings:
    study = tallies.study
    counts = hashlib.sha256(b"".join(group.tobytes() for group in tallies.counts)).digest()
    key = study.model_key, study.analysis, study.groups, study.p0_group, counts
    heavy = len(study.labels) > 20_000 or study.outputs > 20
    return session_cached("findings", key, tallies.analyse, heavy)


def _result_panel(plan: Plan, intake: Intake, early: bool) -> None:
    tallies, study, analysis = intake.tallies, intake.tallies.study, plan.analysis
    found, facts = _findings(tallies), study_facts(study)
    result, picture = findings.conclusion(tallies, found), result_chart(tallies, found)
    size = min(int(group.sum()) for group in tallies.counts)
    is_negative = not (result.found or result.trouble)
    if early and isinstance(analysis, OneSampleTest) and intake.sequence is not None:
        model = ReportModel(plan.mechanism.m0, plan.mechanism.m1)
        walk = sequential_decision(model, intake.sequence, analysis.alpha, analysis.power)
        if not walk.in_random_order:
            raise InputError(NOT_RANDOM)
        facts |= {
            "Analysis": "Wald's sequential test",
            "Planned size": "none: the test stops early",
        }
        if not result.trouble:
            result = _stopped(walk, plan.results.pair.names, analysis, size)
            picture = evidence_chart(walk)
    elif study.objective and size < (planned := study.size or 0) and is_negative:
        advice = f"The plan asks for {planned:,} reports. With {size:,}, the test has less power."
        result = replace(result, details=(*result.details, advice))
    alert = st.warning if result.trouble else st.success if result.found else st.info
    alert(f"**{markdown(result.headline)}**")
    st.caption(markdown(" ".join(result.details)))
    show(picture, zoom=False)
    assumed = [*_assumptions(tallies, found, early), *doubts(intake)]
    if _is_planned(plan, study) and (warning := pilot_warning(plan, size)):
        assumed.append(warning)
    link = study.link and f"{app_address()}/test?{study.link}"
    page = partial(report_page, tallies, result, facts, assumed, found, link)
    with st.container(horizontal=True):
        download("Download the report", "study-report.html", page, type="primary")
        if not early:  # tallies hold no order, so they would reopen with another test
            download("Download the tallies", "tallies.json", partial(write_tallies, tallies))


def _stopped(
    walk: SequentialDecision, names: tuple[str, str], analysis: OneSampleTest, size: int
) -> Conclusion:
    rates = (
        f"If P₀ is true, Wald's test wrongly chooses P₁ at most {rate(analysis.alpha)} of the "
        f"time. If P₁ is true, it wrongly chooses P₀ at most {rate(1 - analysis.power)} of the "
        "time."
    )
    reports = counted(size, "report")
    if walk.favours is None:
        return Conclusion(f"After {reports} there is no verdict yet: ask more people.", (rates,))
    name = findings.hypothesis_names(names)[walk.favours]
    headline = f"Stop after {walk.stopped_at:,} of the {reports}: they favour {name}."
    return Conclusion(headline, (rates,), found=True)


def _assumptions(tallies: Tallies, found: Findings, early: bool) -> list[str]:
    lines, tolerance = list(_ALWAYS_ASSUMED), tallies.study.tolerance
    if found.decision:
        near = f"within η = {tolerance:g}, in total variation, of" if tolerance else "exactly"
        lines.append(f"The answers follow a distribution that is {near} P₀ or P₁.")
    if found.comparison:
        lines.append("Both groups used the same mechanism.")
    if found.estimate:
        lines.append("The population is a mixture of P₀ and P₁, and both are known exactly.")
    lines.append(
        "The order of the reports is unrelated to their values."
        if early
        else "The number of reports did not depend on what they said."
    )
    lines.append(
        "The analysis was chosen beforehand: the poll recorded it before the first report."
        if tallies.prespecified
        else "Nothing records when the analysis was chosen. Its error rates hold only if that "
        "choice did not depend on the reports."
    )
    return lines
