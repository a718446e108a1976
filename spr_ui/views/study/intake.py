"""The sources of reports on the Analyse tab: files, typed counts and simulated people."""

import secrets
from dataclasses import dataclass

import numpy as np
import streamlit as st

from spr_core.model.hypotheses import Caution, Numbered
from spr_core.reading import report_counts
from spr_core.reading.answers import read_answer_table
from spr_core.reading.cells.notes import SKIPS, kind_of
from spr_core.reading.cells.table import Table
from spr_core.reading.report_counts import ReportColumns, count_reports, report_names
from spr_core.saving.container import is_saved
from spr_core.saving.tallies_file import is_tallies, read_tallies
from spr_core.studies.tallies import Tallies
from spr_core.support.arrays import Indices
from spr_core.support.errors import InputError, isolate
from spr_ui.pictures.parts import Button
from spr_ui.pictures.study_plan import Plan
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.test import DESIGN, DRAW, FIRST_FILE, REPORTS_FROM, SECOND_FILE
from spr_ui.state.parameters import Held
from spr_ui.state.values import Values
from spr_ui.text import markdown
from spr_ui.uploads.uploader import HeldFile, held_file
from spr_ui.views.study.count_boxes import typed_tallies
from spr_ui.views.study.file_controls import choose_column
from spr_ui.views.study.group_controls import choose_truth
from spr_ui.views.study.question_form import offer
from spr_ui.views.study.report_names import report_words
from spr_ui.widgets import linked
from spr_ui.widgets.display import show_notes, showing_errors
from spr_ui.widgets.drawing import draw

_MAX_MADE_UP = 1_000_000
_SOURCES = {"file": "A file", "typed": "Typed counts", "simulated": "Simulated people"}


@dataclass(frozen=True, eq=False)
class Intake:
    """Reports to analyse.

    Attributes:
        tallies: Their counts, with their study.
        sequence: Each person's report in order, if that is known.
        notes: What was skipped or assumed in reading them.
        saved: Whether the study came with the reports, and not from the page.
    """

    tallies: Tallies
    sequence: Indices | None = None
    notes: tuple[str, ...] = ()
    saved: bool = False


def holds_tallies(values: Values) -> bool:
    """Say whether the reports to analyse are a file of tallies, which has its own study."""
    file = values[FIRST_FILE]
    return values[REPORTS_FROM] == "file" and file is not None and is_tallies(file.content)


def intake_panel(plan: Plan) -> Intake | None:
    """Draw the choice of a source, and return its reports if there are any yet."""

    def choose(values: Values, source: str) -> Values:
        values = values.set(REPORTS_FROM, source)
        return _draw_anew(values, True) if source == "simulated" and not values[DRAW] else values

    source = linked.choice(REPORTS_FROM, "Reports from", _SOURCES, style="radio", edit=choose)
    return {"file": _from_files, "typed": _typed, "simulated": _made_up}[source](plan)


def _typed(plan: Plan) -> Intake | None:
    tallies = typed_tallies(plan.study)
    return Intake(tallies) if tallies else None


def _draw_anew(values: Values, _: bool) -> Values:
    """Take a seed at random, so that no two students of a class get the same people."""
    return values.set(DRAW, 1 + secrets.randbelow(int(DRAW.ends[1])))


def _made_up(plan: Plan) -> Intake:
    best, truth = plan.mechanism, choose_truth(plan.study)
    draw(Button(DRAW.name, "Draw other people", edit=_draw_anew))
    size, rng = min(plan.size, _MAX_MADE_UP), np.random.default_rng(current_values()[DRAW])
    reports = [best.privatize(rng.choice(len(shares), size, p=shares), rng) for shares in truth]
    counts = [np.bincount(group, minlength=best.outputs) for group in reports]
    tallies = Tallies(plan.study, counts, simulated=True)
    return Intake(tallies, reports[0] if len(reports) == 1 else None)


def _from_files(plan: Plan) -> Intake | None:
    meaning = (
        "A table with one report in each row, numbered as in the plan; a table of each report with "
        "its count; or a file of tallies, such as a poll saves."
    )
    label, groups = "A file of reports", plan.groups
    if len(groups) == 2:
        label += markdown(f", of both groups or of “{isolate(groups[0])}”")
    first = _read_file(plan, FIRST_FILE, held_file(FIRST_FILE, label, meaning), len(groups))
    if first is None or len(first.tallies.counts) >= len(groups):
        return first
    label = (
        "A second file of tallies, to compare"
        if first.saved
        else f"The reports of “{isolate(groups[1])}”"
    )
    second = _read_file(plan, SECOND_FILE, held_file(SECOND_FILE, markdown(label), meaning), 1)
    if second is None:
        return first if first.saved else None
    return _joined(plan, first, second)


def _joined(plan: Plan, first: Intake, second: Intake) -> Intake:
    """Make two groups of the reports in two files."""
    one, other = first.tallies, second.tallies
    if one.study.fingerprint != other.study.fingerprint or (
        list(one.study.labels) != list(other.study.labels)
    ):
        raise InputError(
            "These two files were made by different mechanisms, so cannot be compared."
        )
    if len(other.counts) > 1:
        raise InputError("The second file holds two groups already. Open it as the first.")
    study = one.study.with_groups(("first file", "second file")) if first.saved else plan.study
    both = Tallies(study, [*one.counts, *other.counts], one.simulated or other.simulated)
    return Intake(both, None, first.notes + second.notes, first.saved)


def _read_file(
    plan: Plan, zone: Held[HeldFile], file: HeldFile | None, groups: int
) -> Intake | None:
    if file is None:
        return None
    heavy = len(file.content) > 500_000
    if is_tallies(file.content):
        tallies = file.cached("tallies", None, lambda: read_tallies(file.content), heavy)
        return Intake(tallies, saved=True)
    if is_saved(file.content):
        raise InputError("That is a saved scenario or mechanism. Open it under “Your data”.")
    best = plan.mechanism
    words = tuple(report_words(plan.results.pair.labels, best.block_of))
    key, names = (best.outputs, words, groups), report_names(best.outputs, words)
    known = [*Numbered(range(1, best.outputs + 1)), *words]
    table = file.cached("table", key, lambda: read_answer_table(file.content, known), heavy)
    layout = file.cached("guess", key, lambda: report_counts.propose_columns(table, names, groups))
    if len(table.columns) > 1:
        layout = _layout_controls(zone, table, layout, groups)
    stated = report_counts.fingerprint_in(table.columns[layout.report])
    if stated and stated != plan.design.fingerprint:
        raise _other_mechanism(plan, stated)
    found = file.cached("counts", (key, layout), lambda: count_reports(table, layout, names), heavy)
    notes = found.notes
    if not stated:
        notes += (
            f"The column is not headed {plan.design.fingerprint}, so the page cannot check that "
            "these reports came from this mechanism.",
        )
    show_notes(notes)
    tallies = Tallies(plan.study.with_groups(list(found.groups)), list(found.groups.values()))
    return Intake(tallies, found.sequence, notes)


def _layout_controls(
    zone: Held[HeldFile], table: Table, guess: ReportColumns, groups: int
) -> ReportColumns:
    def choose(label: str, role: str, usual: int | None, none: str = "none") -> int | None:
        return choose_column(zone, table, label, f"{role}-of-{groups}", usual, none)

    first, second, *_ = *guess.counts, None, None
    more = group = None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        report = choose("Reports", "reports", guess.report, none="") or 0
        count = choose("Counts (none if a row is one person)", "counts", first)
        if groups == 2 and count is not None:
            more = choose("Second group's counts", "more", second)
        if groups == 2 and more is None:
            group = choose("Groups", "groups", guess.group)
    return ReportColumns(report, tuple(at for at in (count, more) if at is not None), group)


def _other_mechanism(plan: Plan, stated: str) -> InputError:
    """Return the error for reports of another mechanism, and offer that one if it is at hand."""
    for name in plan.objectives:
        with showing_errors(lambda _: None):
            if plan.design_named(name).fingerprint == stated:
                offer("Use the design that made them", DESIGN, name)
                break
    return InputError(
        "These reports were made by another mechanism. Open the link or the "
        "mechanism file that they were made with."
    )


def doubts(intake: Intake) -> list[str]:
    """Return the guesses and the skipped rows, which a report should repeat."""
    return [note for note in intake.notes if isinstance(note, Caution) or kind_of(note) in SKIPS]
