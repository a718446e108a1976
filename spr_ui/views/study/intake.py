"""The sources of reports on the Analyse tab: files, typed counts and simulated people."""

import secrets
from dataclasses import dataclass, field

import numpy as np
import streamlit as st

from spr_core.inference.reports import MAX_REPORTS
from spr_core.model.hypotheses import Caution, Numbered
from spr_core.reading import report_counts
from spr_core.reading.answers import read_answer_table
from spr_core.reading.cells.notes import SKIPS, kind_of
from spr_core.reading.cells.table import Table
from spr_core.reading.report_counts import ReportColumns, count_reports, report_names
from spr_core.saving.container import is_saved
from spr_core.saving.tallies_file import is_tallies, read_tallies
from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.tallies import Tallies
from spr_core.support.arrays import Indices
from spr_core.support.errors import InputError
from spr_ui.pictures.study_plan import Plan
from spr_ui.runtime.visit import current_visit
from spr_ui.state.typed_numbers import read_count
from spr_ui.text import markdown
from spr_ui.uploads.uploader import HeldFile, held_file
from spr_ui.views.study.findings import direction_words
from spr_ui.views.study.group_controls import choose_truth
from spr_ui.views.study.report_names import members, report_words
from spr_ui.widgets.boxes import optional_count_box
from spr_ui.widgets.columns import choose_column, column_options
from spr_ui.widgets.controls import buttons, persistent, persistent_choice
from spr_ui.widgets.display import show_notes, showing_errors

_MAX_MADE_UP, _MAX_BOXES = 1_000_000, 6
_SOURCES = {"file": "A file", "typed": "Typed counts", "made-up": "Simulated people"}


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


@dataclass
class _MadeUp:
    """The seed of the made-up people on screen. Each visit, and each press, has its own."""

    seed: int = field(default_factory=lambda: secrets.randbits(64))


def intake_panel(plan: Plan) -> Intake | None:
    """Draw the choice of a source, and return its reports if there are any yet."""
    source = persistent_choice("Reports from", "intake", _SOURCES, **buttons())
    return {"file": _from_files, "typed": _typed, "made-up": _made_up}[source](plan)


def _typed(plan: Plan) -> Intake | None:
    study, groups = plan.study, []
    if direction := direction_words(study):
        st.caption(markdown(direction))
    for side, column in enumerate(st.columns(len(study.groups))):
        with column:
            if name := study.groups[side]:
                st.markdown(f"**{markdown(name)}**")
            # By name, so that counts stay with their group if P0 and P1 change places.
            groups.append(_typed_counts(study, f"typed-{study.outputs}-{name.encode().hex()}"))
    if not all(groups):
        st.caption("Type how many people gave each report. Type 0 for a report that nobody gave.")
        return None
    return Intake(Tallies(study, [np.array(counts, dtype=float) for counts in groups]))


def _typed_counts(study: StudyProtocol, key: str) -> list[int]:
    """Draw the boxes of one group. Return its counts, or none until every box is filled."""
    if study.outputs > _MAX_BOXES:
        label = f"The counts of reports 1 to {study.outputs:,}, with spaces between them"
        text = persistent(st.text_area, label, key, "")
        cells = text.replace(";", " ").split()
        if len(cells) == 1:  # with no spaces, commas part the counts and not their thousands
            cells = cells[0].split(",")
        return [read_count(cell.strip(",")) for cell in cells if cell.strip(",")]
    counts = []
    for block in range(study.outputs):
        label = markdown(f"Report {block + 1} ({members(study.labels, study.block_of, block, 3)})")
        limit = MAX_REPORTS // _MAX_BOXES
        count = optional_count_box(label, f"{key}-{block}", None, 0, limit, persistent=True)
        if count is not None:
            counts.append(count)
    return counts if len(counts) == study.outputs else []


def _made_up(plan: Plan) -> Intake:
    best, state, truth = plan.mechanism, current_visit().part(_MadeUp), choose_truth(plan.study)
    if st.button("Draw other people"):
        state.seed = secrets.randbits(64)
    size, rng = min(plan.size, _MAX_MADE_UP), np.random.default_rng(state.seed)
    reports = [best.privatize(rng.choice(len(shares), size, p=shares), rng) for shares in truth]
    counts = [np.bincount(group, minlength=best.outputs) for group in reports]
    tallies = Tallies(plan.study, counts, simulated=True)
    return Intake(tallies, reports[0] if len(reports) == 1 else None)


def _from_files(plan: Plan) -> Intake | None:
    meaning = (
        f"A table with one report in each row, as a number from 1 to {plan.mechanism.outputs:,}; a "
        "table of each report with its count; or a file of tallies, such as a poll saves."
    )
    label, groups = "A file of reports", plan.study.groups
    if len(groups) == 2:
        label += markdown(f", of both groups or of “{groups[0]}”")
    first = _read_file(plan, held_file(label, "reports", meaning), "reports", len(groups))
    if first is None or len(first.tallies.counts) >= len(groups):
        return first
    label = (
        "A second file of tallies, to compare" if first.saved else f"The reports of “{groups[1]}”"
    )
    second = _read_file(plan, held_file(markdown(label), "second", meaning), "second", 1)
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


def _read_file(plan: Plan, file: HeldFile | None, name: str, groups: int) -> Intake | None:
    if file is None:
        return None
    heavy, best = len(file.content) > 500_000, plan.mechanism
    if is_tallies(file.content):
        tallies = file.cached("tallies", None, lambda: read_tallies(file.content), heavy)
        return Intake(tallies, saved=True)
    if is_saved(file.content):
        raise InputError("That is a saved scenario or mechanism. Open it under “Your data”.")
    words = tuple(report_words(plan.results.pair.labels, best.block_of))
    key, names = (best.outputs, words, groups), report_names(best.outputs, words)
    known = [*Numbered(range(1, best.outputs + 1)), *words]
    table = file.cached("table", key, lambda: read_answer_table(file.content, known), heavy)
    layout = file.cached("guess", key, lambda: report_counts.propose_columns(table, names, groups))
    if len(table.columns) > 1:
        layout = _layout_controls(table, layout, f"{name}-{file.identity}-{groups}", groups)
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


def _layout_controls(table: Table, guess: ReportColumns, key: str, groups: int) -> ReportColumns:
    first, second, *_ = *guess.counts, None, None
    more = group = None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        report = persistent_choice("Reports", f"report-{key}", column_options(table), guess.report)
        label = "Counts (none if a row is one person)"
        count = choose_column(table, label, f"counts-{key}", first, "none")
        if groups == 2 and count is not None:
            more = choose_column(table, "Second group's counts", f"more-{key}", second, "none")
        if groups == 2 and more is None:
            group = choose_column(table, "Groups", f"group-{key}", guess.group, "none")
    return ReportColumns(report, tuple(at for at in (count, more) if at is not None), group)


def _other_mechanism(plan: Plan, stated: str) -> InputError:
    """Return the error for reports of another mechanism, and offer that one if it is at hand."""
    for name in plan.objectives:
        with showing_errors(lambda _: None):
            if plan.design_named(name).fingerprint == stated:
                st.button(
                    "Use the design that made them",
                    on_click=current_visit().entries.update,
                    kwargs={"design": name},
                )
                break
    return InputError(
        "These reports were made by another mechanism. Open the link or the "
        "mechanism file that they were made with."
    )


def doubts(intake: Intake) -> list[str]:
    """Return the guesses and the skipped rows, which a report should repeat."""
    return [note for note in intake.notes if isinstance(note, Caution) or kind_of(note) in SKIPS]
