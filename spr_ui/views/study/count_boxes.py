"""The boxes in which the counts of a study's reports are typed."""

from functools import partial

import numpy as np
import streamlit as st

from spr_core.inference.reports import MAX_REPORTS
from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.tallies import Tallies
from spr_core.support.errors import InputError
from spr_ui.pictures.controls import typed_number
from spr_ui.pictures.parts import Box
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.test import COUNTS
from spr_ui.state.typed_counts import Counts, TypedCounts
from spr_ui.state.typed_numbers import read_count
from spr_ui.state.values import Values
from spr_ui.text import markdown
from spr_ui.views.study.findings import direction_words
from spr_ui.views.study.report_names import members
from spr_ui.widgets.drawing import draw

_MAX_BOXES = 6
_MAX_COUNT = MAX_REPORTS // _MAX_BOXES


def typed_tallies(study: StudyProtocol) -> Tallies | None:
    """Draw the boxes of each group, and return the tallies once every box is filled."""
    typed = current_values()[COUNTS]
    groups = typed.of(study.groups, study.outputs)
    if direction := direction_words(study):
        st.caption(markdown(direction))
    for side, column in enumerate(st.columns(len(groups))):
        with column:
            if name := study.groups[side]:
                st.markdown(f"**{markdown(name)}**")
            draw(*_boxes(study, side, groups[side]))
    if not any(None in counts for counts in groups):
        return Tallies(study, [np.array(counts, dtype=float) for counts in groups])
    if typed.groups and not typed.fit(study.groups, study.outputs):
        st.caption(
            "The earlier counts are for another number of groups or reports, so are not used."
        )
    st.caption("Type how many people gave each report. Type 0 for a report that nobody gave.")
    return None


def _boxes(study: StudyProtocol, side: int, counts: Counts) -> list[Box]:
    names, outputs = study.groups, study.outputs

    def put(values: Values, start: int, cells: Counts) -> Values:
        groups = values[COUNTS].of(names, outputs)
        groups[side] = (*groups[side][:start], *cells, *groups[side][start + len(cells) :])
        return values.set(COUNTS, TypedCounts.named(names, groups))

    def put_one(block: int, values: Values, count: int | None) -> Values:
        return put(values, block, (count,))

    def put_all(values: Values, text: str) -> Values:
        return put(values, 0, _read_list(text, outputs))

    if outputs > _MAX_BOXES:
        label = f"The counts of reports 1 to {outputs:,}, with spaces between them"
        text = " ".join(str(count) for count in counts if count is not None)
        return [Box(f"counts-{side}", label, text, lines=2, edit=put_all)]
    return [
        typed_number(
            f"count-{side}-{block}",
            f"Report {block + 1} ({members(study.labels, study.block_of, block, 3)})",
            count,
            (0, _MAX_COUNT),
            partial(put_one, block),
            whole=True,
            optional=True,
        )
        for block, count in enumerate(counts)
    ]


def _read_list(text: str, outputs: int) -> Counts:
    cells = text.replace(";", " ").split()
    if len(cells) == 1:  # with no spaces, commas part the counts and not their thousands
        cells = cells[0].split(",")
    counts = tuple(read_count(cell.strip(",")) for cell in cells if cell.strip(","))
    if counts and len(counts) != outputs:
        raise InputError(f"There must be {outputs:,} counts, and you gave {len(counts):,}.")
    if not all(0 <= count <= _MAX_COUNT for count in counts):
        raise InputError(f"Each count must be from 0 to {_MAX_COUNT:,}.")
    return counts or (None,) * outputs
