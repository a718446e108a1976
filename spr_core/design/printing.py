"""A mechanism as a line of text, and as a small table for notebooks. Both stay short at any k."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from spr_core.design.mechanism import Mechanism

_MOST = 8


def _abridged(count: int, write: Callable[[int], str], gap: Callable[[int], str]) -> list[str]:
    """Write every item, or the first and last few with the number that is left out between."""
    if count <= _MOST:
        return list(map(write, range(count)))
    return [*map(write, range(3)), gap(count - 6), *map(write, range(count - 3, count))]


def _members(best: Mechanism, block: int, show: Callable[[object], str]) -> str:
    start, end = best.edges[block : block + 2].tolist()

    def write(at: int) -> str:
        text = show(best.labels[int(best.order[start + at])])
        return text if len(text) <= 40 else f"{text[:39]}…"

    return ", ".join(_abridged(end - start, write, "… {:,} more …".format))


def as_text(best: Mechanism) -> str:
    """Return the value, the settings and the blocks."""
    blocks = _abridged(
        best.outputs, lambda at: f"[{_members(best, at, repr)}]", "… {:,} more blocks …".format
    )
    tolerance = f", tolerance={best.tolerance:g}" if best.tolerance else ""
    return (
        f"Mechanism(value={best.value:.4g}, epsilon={best.epsilon:g}, "
        f"objective={best.objective!r}{tolerance}, blocks=[{', '.join(blocks)}])"
    )


def as_html(best: Mechanism) -> str:
    """Return a row for each block, with its answers and the chance of its report."""

    def row(at: int) -> str:
        return (
            f'<tr><th>{at}</th><td style="text-align:left">{escape(_members(best, at, str))}</td>'
            f"<td>{best.m0[at]:.4g}</td><td>{best.m1[at]:.4g}</td></tr>"
        )

    rows = _abridged(best.outputs, row, '<tr><td colspan="4">… {:,} more blocks …</td></tr>'.format)
    worst = f" at worst, within {best.tolerance:g}" if best.tolerance else ""
    return (
        f"<table><caption>ε = {best.epsilon:g}, {escape(best.objective)} = {best.value:.4g}"
        f"{worst}. A report is the answer's own block with chance "
        f"{best.truth_probability:.4g}.</caption>"
        '<tr><th>block</th><th style="text-align:left">answers</th><th>reported under P₀</th>'
        f"<th>reported under P₁</th></tr>{''.join(rows)}</table>"
    )
