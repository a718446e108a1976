"""Run a study for real: privatize answers, and decide on reports."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from spr_core.arrays import Indices
from spr_core.errors import InputError, counted
from spr_core.hypotheses import Numbered
from spr_core.limits import LIMITS
from spr_core.mechanism import Mechanism
from spr_core.objectives import parse_objective
from spr_core.reading.answers import likeliest_column, read_answer_table, read_answers
from spr_core.reading.decoding import read_bytes
from spr_core.testing.decision import Decision, decide
from spr_core.testing.power import RatioTest
from spr_ui.controls import kept_choice
from spr_ui.display import download, reported, show_notes
from spr_ui.exports.device import device_program
from spr_ui.exports.tables import to_csv
from spr_ui.saved import file_name, write_mechanism
from spr_ui.study import Study
from spr_ui.text import markdown, number, percent, shorten
from spr_ui.work import keep_own

_MOST_MADE_UP = 1_000_000


def report_header(best: Mechanism) -> str:
    """Name the column of reports after its mechanism, so that another cannot be used on them."""
    identity = best.block_of.astype("<i8").tobytes() + repr(best.epsilon).encode()
    return f"report_{hashlib.sha256(identity).hexdigest()[:6]}"


def _uploaded(
    label: str, name: str, labels: Sequence[str], meaning: str
) -> tuple[Indices, str, str] | None:
    """Return the symbols in an uploaded column, that column's title, and the upload's identity."""
    file = st.file_uploader(
        label, key=f"{name}-file", max_upload_size=LIMITS.upload_mb, help=meaning
    )
    if file is None:
        return None
    heavy, key = file.size > 500_000, (file.file_id, labels)
    table = keep_own(
        f"{name}-table", key, lambda: read_answer_table(read_bytes(file), labels), heavy
    )
    column = keep_own(f"{name}-guess", key, lambda: likeliest_column(table, labels))
    if len(table.columns) > 1:
        titles = {c.position: shorten(c.title, 90) for c in table.columns}
        chosen = kept_choice(
            "Column", f"{name}-{file.file_id}", titles, column.position, help="The one to use."
        )
        column = table.columns[chosen]
    symbols, notes = keep_own(
        f"{name}-symbols", (key, column), lambda: read_answers(table, column, labels), heavy
    )
    show_notes(
        [
            *notes,
            *([f"Took “{shorten(column.title, 40)}” for the header."] if column.headers else []),
        ]
    )
    return symbols, column.title, f"{file.file_id} {column.position}"


def running_panel(study: Study, needed: int) -> None:
    """Draw the three parts of a real study."""
    scenario = study.results.scenario
    names = dict.fromkeys([*study.needs, str(scenario.objective)])
    titles = {"": "the recommended one"} | {
        n: f"best for the {parse_objective(n).title}" for n in names
    }
    meaning = "Use the same one, at the same ε, to privatize and to decide."
    best = study.mechanism(kept_choice("Mechanism", "run-with", titles, help=meaning, width=420))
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
    upload = _uploaded(
        "A file of true answers",
        "answers",
        pair.labels,
        markdown(f"One answer a row, such as: {examples}."),
    )
    if upload:
        answers, _, identity = upload
    else:
        titles = {-1: "none"} | {side: f"from {name}" for side, name in enumerate(("P₀", "P₁"))}
        label, meaning = (
            f"No file? Try {counted(size, 'made-up answer')}",
            "Drawn at random from one hypothesis.",
        )
        side = kept_choice(label, "made-up", titles, widget=st.radio, horizontal=True, help=meaning)
        if side < 0:
            return None
        identity = f"{side} {size}"
        answers = np.random.default_rng(0).choice(
            len(pair.labels), size, p=(pair.p0, pair.p1)[side]
        )
    header = report_header(best)
    # One draw is kept: a second set of reports on the same people would spend ε again.
    reports = keep_own("privatized", (identity, header, pair), lambda: best.privatize(answers))
    st.markdown(
        f"Privatized {counted(len(reports), 'answer')} with secure randomness, in the same order."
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
    upload = _uploaded(
        "A file of reports", "reports", Numbered(range(1, best.outputs + 1)), meaning
    )
    header = report_header(best)
    if upload and re.fullmatch(r"report_[0-9a-f]{6}", upload[1]) and upload[1] != header:
        raise InputError(
            "These reports were made by another mechanism than the one chosen here. Set the same "
            "hypotheses, ε, budget and mechanism as when they were privatized."
        )
    reports = upload[0] if upload else own_reports
    if reports is None:
        return
    if not upload:
        st.caption("With no file here, these are the reports that were just privatized.")
    key = hashlib.sha256(reports.data).digest(), header, study.results.pair
    found = keep_own(
        "decision", key, lambda: decide(RatioTest(best.m0, best.m1), reports), best.outputs > 3
    )
    _verdict(found, study.alpha)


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
    if 0 < chance < 1:
        sentence += (
            " These reports lie on the test's boundary, where the planned test tosses a coin and "
            f"rejects with a chance of {percent(chance)}."
        )
    st.caption(markdown(sentence))
