"""The ranges of ε between breakpoints, as a map of the blocks and as a table."""

from functools import partial

import numpy as np
import streamlit as st

from spr_core.design.breakpoints import GRID_STEP, Ranges, has_breakpoints
from spr_core.saving.tables import to_csv
from spr_core.support.arrays import Indices
from spr_core.support.thresholds import bound_text
from spr_ui.charts.curve import MAX_RANGES
from spr_ui.pictures.next_breakpoint import describe_change, known_ranges, ranges_cost
from spr_ui.pictures.results import Results
from spr_ui.text import block_words, exact
from spr_ui.views.tradeoff.charts import partition_map, range_numbers
from spr_ui.views.tradeoff.pacing import is_wanted
from spr_ui.widgets.display import show, show_table
from spr_ui.widgets.downloads import download
from spr_ui.widgets.live import in_motion

_MAX_ROWS, _MAX_LISTED = 15, 8


def map_panel(results: Results) -> None:
    """Draw the best blocks at each ε: between exact breakpoints, or else on the curve's grid."""
    ranges, grid = known_ranges(results), results.curve(results.scenario.budget)
    if ranges and len(ranges.edges) <= MAX_RANGES:
        columns = ranges.bounds, ranges.edges, ranges.counts
        note = "The picture changes exactly at the breakpoints."
    else:
        middles = (grid.epsilons[1:] + grid.epsilons[:-1]) / 2
        columns = np.concatenate(([0], middles, grid.epsilons[-1:] + 1e-9)), grid.edges, grid.counts
        note = "Each column is solved at its middle, so a change can be off by half a column."
    with st.container():
        chart = partition_map(
            results.pair, results.best.order, *columns, results.best.epsilon, note
        )
        show(chart, steers="epsilon")


def _blocks(results: Results, edges: Indices) -> str:
    if len(edges) - 1 > _MAX_LISTED:
        return "too many to list"
    blocks = np.split(results.alphabet.order, edges[1:-1])
    return " ".join(f"{{{block_words(results.pair, block, 24)}}}" for block in blocks)


def _show_ranges(results: Results, ranges: Ranges) -> None:
    """List the ranges, or those nearest to the scenario's ε."""
    total, epsilon = len(ranges.edges), results.scenario.epsilon
    here = ranges.index(epsilon)
    first = max(min(here - _MAX_ROWS // 2, total - _MAX_ROWS), 0)
    rows = range(first, min(first + _MAX_ROWS, total))
    spans = {at: " to ".join(bound_text(ranges.bounds, end) for end in (at, at + 1)) for at in rows}
    show_table(
        {
            "Range of ε": [f"{spans[at]} (your ε)" if at == here else spans[at] for at in rows],
            "Blocks": [f"{count:,}" for count in ranges.counts[rows]],
            "Answers in each block": [_blocks(results, ranges.edges[at]) for at in rows],
            "What changes at its start": [
                describe_change(results, *ranges.edges[at - 1 : at + 1]) if at else ""
                for at in rows
            ],
        }
    )
    part = ""
    if total > len(rows):
        part = f"These are the {len(rows)} of {total:,} ranges nearest your ε. "
    st.caption(
        f"{part}The search runs to ε = {exact(ranges.bounds[-1])}, in steps of {GRID_STEP}. "
        "It finds every change between two steps, unless the same blocks are best at both."
    )
    numbers = partial(range_numbers, ranges.bounds, ranges.edges, ranges.counts)
    download("Download the ranges (CSV)", "breakpoints.csv", lambda: to_csv(numbers()))


def table_panel(results: Results) -> bool:
    """Draw the table of ranges. Say whether they are still to be found, by `await_breakpoints`."""
    st.markdown(
        "## Where do the blocks change?\nA **breakpoint** is an ε at which the best blocks change. "
        "Between two breakpoints the blocks stay the same, and only the probabilities change."
    )
    if not has_breakpoints(results.scenario.objective):
        st.markdown(
            "Breakpoints are not found for Chernoff information. Choose another divergence."
        )
    elif ranges := known_ranges(results):
        _show_ranges(results, ranges)
    elif is_wanted(results, None, ranges_cost(results), "Find the breakpoints"):
        st.caption("The breakpoints come when you let go." if in_motion() else "Searching…")
        return True
    return False
