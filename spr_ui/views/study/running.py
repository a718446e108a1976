"""Run a study for real: privatize answers, and decide on reports."""

import hashlib
import re
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from spr_core.design.mechanism import Mechanism
from spr_core.inference.decision import Decision, decide
from spr_core.inference.planning import TRIED
from spr_core.inference.power import RatioTest
from spr_core.model.hypotheses import Numbered
from spr_core.objectives.catalogue import KINDS, parse_objective
from spr_core.saving.device import device_program, report_header
from spr_core.saving.tables import to_csv
from spr_core.support.arrays import Indices
from spr_core.support.errors import InputError, counted
from spr_ui.runtime.work import session_cached
from spr_ui.state.saved import file_name, write_mechanism
from spr_ui.state.visit import OWN, RECOMMENDED
from spr_ui.text import markdown, number, percent, shorten
from spr_ui.views.study.reports import uploaded_column
from spr_ui.views.study.study import Study
from spr_ui.widgets.controls import persistent_choice
from spr_ui.widgets.display import reported
from spr_ui.widgets.downloads import download

_MOST_MADE_UP, _KEPT_DRAWS = 1_000_000, 4


def _designs(study: Study) -> dict[str, tuple[str, str]]:
    """Return the title and the objective of each mechanism that can be run."""
    own, first = study.results.scenario.objective, next(iter(study.needs))
    tried = {name: (f"best for the {KINDS[name].title}", name) for name in TRIED}
    recommended = {RECOMMENDED: ("the recommended one", first)}
    return recommended | tried | {OWN: ("best for the divergence f in the sidebar", str(own))}


def running_panel(study: Study, needed: int) -> None:
    """Draw the three parts of a real study."""
    scenario = study.results.scenario
    designs = _designs(study)
    titles = {name: title for name, (title, _) in designs.items()}
    meaning = "Use the same one to privatize and to decide. The link at the bottom holds it."
    best = study.mechanism(
        designs[persistent_choice("Mechanism", "design", titles, help=meaning, width=480)][1]
    )
    left, right = st.columns(2, gap="large")
    reports = None
    with left, reported():
        reports = _privatize(study, best, needed)
    with right, reported():
        _decide(study, best, reports)
    st.markdown("## Real local privacy happens on the respondent's device")
    st.markdown(
        "If you upload true answers, this server and you have seen them. To keep the promise of ε, "
        "randomize each answer on its owner's device and collect only the report. These small "
        "programs do that, with no dependencies."
    )
    with st.container(horizontal=True):
        for language, title in (("py", "Python"), ("js", "JavaScript")):
            download(
                f"Randomizer in {title}",
                f"privatize.{language}",
                partial(device_program, scenario.pair, best, language),
            )
        designed = replace(scenario, objective=parse_objective(best.objective))
        download(
            "Mechanism (JSON)",
            file_name("mechanism", scenario.pair),
            lambda: write_mechanism(designed, best),
        )


def _privatize(study: Study, best: Mechanism, needed: int) -> Indices | None:
    pair, size = study.results.pair, min(needed, _MOST_MADE_UP)
    st.markdown("## Privatize answers")
    examples = ", ".join(shorten(label, 20) for label in pair.labels[:3])
    upload = uploaded_column(
        "A file of true answers",
        "answers",
        pair.labels,
        markdown(f"One answer a row, such as: {examples}."),
    )
    if upload:
        answers, identity = upload.symbols, upload.identity
    else:
        titles = {-1: "none"} | {side: f"from {name}" for side, name in enumerate(("P₀", "P₁"))}
        label, meaning = (
            f"No file? Try {counted(size, 'made-up answer')}",
            "Drawn at random from one hypothesis.",
        )
        side = persistent_choice(
            label, "made-up", titles, widget=st.radio, horizontal=True, help=meaning
        )
        if side < 0:
            return None
        identity = f"{side} {size}"
        answers = np.random.default_rng(0).choice(
            len(pair.labels), size, p=(pair.p0, pair.p1)[side]
        )
    header = report_header(best)
    # Each mechanism's draw is kept: another on the same people would spend ε again.
    drawn: dict[str, Indices] = session_cached("privatized", (identity, pair.labels), dict)
    if header not in drawn:
        while len(drawn) >= _KEPT_DRAWS:
            del drawn[next(iter(drawn))]
        drawn[header] = best.privatize(answers)
    reports = drawn[header]
    st.markdown(
        f"Privatized {counted(len(reports), 'answer')} with secure randomness. They keep their "
        "order, less any rows that were skipped."
    )
    if len(drawn) > 1 and upload:
        st.warning(
            "These answers were also privatized with other settings. Release only one of the sets."
        )
    download(
        "Download the reports", "reports.csv", lambda: to_csv({header: reports + 1}), type="primary"
    )
    st.caption(
        "Release one set of reports only. Each further set on the same people spends ε again."
    )
    return reports


def _decide(study: Study, best: Mechanism, own_reports: Indices | None) -> None:
    st.markdown("## Decide from reports")
    meaning = f"One report a row: a block number from 1 to {best.outputs:,}."
    upload = uploaded_column(
        "A file of reports", "reports", Numbered(range(1, best.outputs + 1)), meaning
    )
    header = report_header(best)
    if upload and re.fullmatch(r"report_[0-9a-f]{6}", upload.title) and upload.title != header:
        designs = _designs(study).values()
        fitting = [t for t, name in designs if report_header(study.mechanism(name)) == upload.title]
        advice = (
            f"Choose “{fitting[0]}” above."
            if fitting
            else "Open the link or the mechanism file that they were made with."
        )
        raise InputError(f"These reports were made by another mechanism than this one. {advice}")
    reports = upload.symbols if upload else own_reports
    if reports is None:
        return
    if not upload:
        st.caption("With no file here, these are the reports that were just privatized.")
    elif upload.title != header:
        st.caption(
            f"Only a column headed {markdown(header)} can be checked to come from this mechanism."
        )
    key = hashlib.sha256(reports.data).digest(), header, study.results.pair
    found = session_cached(
        "decision", key, lambda: decide(RatioTest(best.m0, best.m1), reports), best.outputs > 3
    )
    _verdict(found, study.alpha)
    if study.size and 1.25 * found.size < study.size and found.p_value > study.alpha:
        st.warning(
            f"The plan asks for {study.size:,} reports. With {found.size:,}, the test can easily "
            "miss P₁."
        )


def _verdict(found: Decision, alpha: float) -> None:
    p_value = f"p = {number(found.p_value, 3)}" if found.p_value > 1e-300 else "p < 1e-300"
    if found.p_error:
        p_value += f" (a Monte Carlo estimate, standard error {number(found.p_error, 2)})"
    chance = found.chance_to_reject(alpha)
    verdict = "Reject P₀ in favour of P₁" if chance == 1 else "Do not reject P₀"
    (st.success if chance == 1 else st.info)(
        f"**{verdict}** at the level {100 * alpha:g} %: {markdown(p_value)}."
    )
    sentence = (
        f"The log-likelihood ratio of the {counted(found.size, 'report')} is "
        f"{number(found.log_ratio, 3)}; above 0 favours P₁. The p-value is the chance of at least "
        "this much if P₀ is true."
    )
    if chance == 1 and found.log_ratio < 0:
        sentence += (
            " Here the reports are too unusual for P₀, yet nearer to it than to P₁: the truth "
            "may lie between the two."
        )
    if 0 < chance < 1:
        sentence += (
            " These reports lie on the test's boundary, where the planned test tosses a coin and "
            f"rejects with a chance of {percent(chance)}."
        )
    st.caption(markdown(sentence))
