"""The live copy's text as HTML: its story, its table of blocks and its facts."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from html import escape

from spr_core.datasets.examples import EXAMPLES
from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.support.errors import isolate
from spr_ui.charts.base import block_colour
from spr_ui.charts.numeric import threshold_text
from spr_ui.pictures.chance import chance_warning
from spr_ui.pictures.patches import Picture
from spr_ui.pictures.results import Results
from spr_ui.text import exact, html_table, number, shorten

_MAX_BLOCKS, _MAX_ANSWERS = 200, 200
# Past this many answers, only the opening picture lists them at length. The others list a few.
_MANY, _FEW = 500, 6
# What would let a label pass for two labels, or for the end of a list.
_AMBIGUOUS = re.compile(r"[,،、，“”]| and [\d,]+ more$")


def _label(text: str) -> str:
    shown = escape(shorten(text, 200))
    return f"<q>{shown}</q>" if _AMBIGUOUS.search(text) else shown


def introduction(results: Results, limits: Sequence[str]) -> str:
    """Say what the data is, with each doubt about it and each limit of this copy."""
    data, pair = results.scenario.data, results.pair
    if example := EXAMPLES.get(data.recipe.get("example", "")):
        story = escape(example.story)
    elif pair.names == DEFAULT_NAMES:
        story = ""
    else:
        story = "P₀: {}; P₁: {}.".format(*(escape(shorten(name, 60)) for name in pair.names))
    doubts = filter(None, (*pair.warnings, chance_warning(results), *limits))
    warnings = (f'<p class="warning">{escape(text)}</p>' for text in doubts)
    title = shorten(data.title, 120)
    stop = "" if title.endswith(("?", ".", "…")) or not title else "."
    return f"<p><b>{escape(title)}{stop}</b> {story}</p>{''.join(warnings)}"


def _range(low: float, high: float) -> str:
    if low == -math.inf:
        return "any value" if high == math.inf else f"below {threshold_text(high)}"
    end = "or above" if high == math.inf else f"to under {threshold_text(high)}"
    return f"{threshold_text(low)} {end}"


def _blocks(results: Results, listed: int) -> str:
    best, labels, axis = results.best, results.pair.labels, results.pair.axis
    intervals = defaultdict(list)
    for low, high, place in axis.runs(best.block_of) if axis else ():
        intervals[place].append((low, high))
    rows = ["<tr><th>Block</th><th>Answers</th><th>P₀</th><th>P₁</th></tr>"]
    for place, block in enumerate(best.blocks[:_MAX_BLOCKS]):
        others = block[block >= axis.cells] if axis else block  # such as "refused", after bins
        names = [_range(*ends) for ends in intervals[place][:listed]]
        names += [_label(labels[at]) for at in others[:listed].tolist()]
        more = len(intervals[place]) + len(others) - len(names)
        answers = ", ".join(names) + (f" and {more:,} more" if more else "")
        first, second = (number(float(side[block].sum())) for side in results.nominal.masses[:2])
        rows.append(
            f'<tr><th><i style="background: {block_colour(place)}"></i>{place + 1}</th>'
            f"<td>{answers}</td><td>{first}</td><td>{second}</td></tr>"
        )
    if best.outputs > _MAX_BLOCKS:
        rows.append(f"<tr><th>…</th><td>{best.outputs - _MAX_BLOCKS:,} more blocks</td></tr>")
    return f"<table>{''.join(rows)}</table>"


def _facts(results: Results) -> str:
    scenario, pair = results.scenario, results.pair
    first, second = map(isolate, pair.names)
    facts = [
        ("Hypotheses", f"{first} against {second}, on {len(pair.labels):,} answers"),
        ("Privacy ε", exact(scenario.epsilon)),
        ("Divergence f", scenario.objective.title),
        ("Maximum outputs ℓ", str(scenario.budget or "no limit")),
        ("Uncertainty η", exact(scenario.tolerance) if scenario.tolerance else "none"),
        ("Optimum, in full", exact(results.best.value)),
        *(("Note", note) for note in pair.notes if note not in pair.warnings),
    ]
    if example := EXAMPLES.get(scenario.data.recipe.get("example", "")):
        facts.append(("Source", example.credit))
    return html_table((), facts)


def sections(results: Results, is_opening: bool) -> Picture:
    """Return the sections that follow ε, as parts of a picture."""
    listed = _MAX_ANSWERS if is_opening or len(results.pair.labels) <= _MANY else _FEW
    return {"blocks": {"html": _blocks(results, listed)}, "facts": {"html": _facts(results)}}
