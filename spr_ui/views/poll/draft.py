"""The study that the poll's form describes. It is a function of the link, and draws nothing."""

from dataclasses import replace
from typing import Any

from spr_core.studies.protocol import COMPUTER, ONE_GROUP, StudyProtocol, are_disjoint
from spr_core.studies.questions import Analysis, OneSampleTest, ShareEstimation, TwoSampleTest
from spr_ui.pictures.results import Results
from spr_ui.pictures.study_plan import Plan, usual_wording
from spr_ui.polls.ballot import check_answers, written_study
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.pages.poll import (
    ANSWERS,
    ASK,
    ASK_EPSILON,
    GROUP0,
    GROUP1,
    PROMPT,
    QUESTIONS,
    SCENARIO,
    STUDENTS,
    STUDY,
    WRITTEN,
)
from spr_ui.state.pages.test import OWN, QUESTION, WORDING
from spr_ui.state.values import Values


def default_wording(scenario: AppScenario) -> str:
    """Return what phones ask about a scenario, unless the teacher words it."""
    return usual_wording(scenario) or "Which of these is true of you?"


def takes_groups(values: Values) -> bool:
    """Say whether the teacher may name two groups. A planned study has settled their number."""
    return values[ASK] != STUDY or values[QUESTION] == TwoSampleTest.name


def drafted_study(values: Values, results: Results) -> StudyProtocol:
    """Return the study to poll, or raise `InputError` with what is missing."""
    kind, names = values[ASK], (values[GROUP0].strip(), values[GROUP1].strip())
    groups = names if any(names) and takes_groups(values) else ONE_GROUP
    size = values[STUDENTS] if len(groups) == 2 else None
    if kind not in (SCENARIO, STUDY):
        lines = tuple(filter(None, map(str.strip, values[ANSWERS].splitlines())))
        wording, answers = (values[PROMPT].strip(), lines) if kind == WRITTEN else QUESTIONS[kind]
        return replace(written_study(wording, answers, values[ASK_EPSILON], groups), size=size)
    pair, wording = results.pair, values[WORDING].strip() or default_wording(results.scenario)
    check_answers(pair.labels)
    if kind == STUDY:
        plan = replace(Plan.of(values, results), wording=wording)
        study = replace(plan.study, size=plan.size, device=COMPUTER)  # phones replace a die
    else:
        analysis: Analysis[Any] = TwoSampleTest() if len(groups) == 2 else OneSampleTest()
        if len(groups) == 1 and len(pair.labels) == 2 and are_disjoint(pair):
            analysis = ShareEstimation()  # a class is a mixture of yes and no, so fits neither
        plan = Plan(results, analysis, OWN, wording=wording)
        study = replace(plan.study, size=size, objective="")
    return study.with_groups(groups) if len(groups) == 2 else study
