"""A mechanism as LaTeX for a paper: a sentence, two tables, and the BibTeX entry to cite."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.model.axis import Axis
from spr_core.model.hypotheses import DEFAULT_NAMES, Hypotheses
from spr_core.objectives.catalogue import parse_objective
from spr_core.saving.latex_letters import (
    MAX_WORD,
    for_an_engine,
    latex_text,
    line_count,
    one_line,
    text_width,
)
from spr_core.support.bisection import first_true
from spr_core.support.errors import counted, isolate
from spr_core.support.printing import abridged, shown_places

BIBTEX = """\
@misc{ghazi2026sort,
  title         = {Sort, Partition, Randomize: Optimal Binary Hypothesis Testing under
                   Local Differential Privacy},
  author        = {Ghazi, Elena and Nasser, Jawad and Calmon, Flavio and Issa, Ibrahim},
  year          = {2026},
  eprint        = {2606.07443},
  archivePrefix = {arXiv},
  url           = {https://arxiv.org/abs/2606.07443},
}
"""

# What fits on a page of the article class, whose line holds 37 ems of a table's small type.
_MAX_ROWS, _MAX_COLUMNS, _MAX_LINES = 30, 8, 40
_LINE, _PADDING = 37.0, 0.8  # the second is that of each column
_MAX_LABEL = 80  # characters

_Row = Sequence[str]


def _common_start(first: str, second: str) -> int:
    """Return how many characters two texts share before they differ."""
    return first_true(lambda at: first[: at + 1] != second[: at + 1], len(first))


def _told_apart(labels: Sequence[str]) -> list[str]:
    """Shorten labels, but keep where they differ. Any that still look the same are numbered."""
    lines = list(map(one_line, labels))

    def shortened(line: str) -> str:
        if len(line) <= _MAX_LABEL:
            return line
        shared = max((_common_start(line, other) for other in lines if other != line), default=0)
        if shared < _MAX_LABEL - 10:
            return f"{line[: _MAX_LABEL - 1]}…"
        start, half = shared - 10, _MAX_LABEL // 2
        return f"{line[:half]}…{line[start : start + half]}{'…' * (start + half < len(line))}"

    texts = list(map(shortened, lines))
    counts = Counter(texts)
    numbered = (text if counts[text] == 1 else f"{text} ({at})" for at, text in enumerate(texts, 1))
    return list(map(isolate, numbered))


def _number(value: float) -> str:
    digits, _, exponent = f"{value:.4g}".partition("e")
    return rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits


def _numbers_width(columns: Sequence[_Row]) -> float:
    """Return the width that columns of short formulas take, with their padding."""

    def width(cell: str) -> float:
        digits, times, power = cell.strip("$").partition(r" \times 10^")
        return 0.5 * len(digits) + (1.5 + 0.5 * len(power) if times else -0.2 * ("." in digits))

    return sum(max(map(width, column)) + _PADDING for column in columns)


def _tables(caption: str, head: _Row, rows: Sequence[_Row], text_at: int) -> str:
    """Lay out formulas and one column of plain text, which wraps, on as many pages as needed."""
    columns = list(zip(head, *rows, strict=True))
    texts = columns.pop(text_at)
    taken = _numbers_width(columns) + _PADDING + 0.5
    # babel sets the brackets of right-to-left text rightly only in a paragraph.
    wraps = any(text_width(text) > _LINE - taken or "\u2068" in text for text in texts)
    kinds = ["r"] * len(columns)
    kinds.insert(text_at, rf"p{{\dimexpr\linewidth-{taken:.1f}em}}" if wraps else "l")
    pages, used = [list[_Row]()], 0
    for row in rows:
        lines = line_count(row[text_at], _LINE - taken)
        if used and used + lines > _MAX_LINES:
            pages, used = [*pages, []], 0
        text = r"\raggedright " * wraps + latex_text(row[text_at])
        pages[-1].append([*row[:text_at], text, *row[text_at + 1 :]])
        used += lines
    return "\n\n".join(
        _table(caption + " Continued." * bool(at), "".join(kinds), [head, *page])
        for at, page in enumerate(pages)
    )


def _table(caption: str, columns: str, rows: Sequence[_Row]) -> str:
    head, *body = ("    " + " & ".join(cells) + r" \\" for cells in rows)
    lines = [r"\begin{table}", r"  \centering", rf"  \caption{{{caption}}}"]
    lines.append(rf"  \smallskip\small\setlength{{\tabcolsep}}{{{_PADDING / 2}em}}")
    lines += [rf"  \begin{{tabular}}{{{columns}}}", r"    \hline", head, r"    \hline", *body]
    return "\n".join([*lines, r"    \hline", r"  \end{tabular}", r"\end{table}"])


def _sentence(pair: Hypotheses, best: Mechanism) -> str:
    first, second = (
        f"$P_{side}$" + ("" if name in DEFAULT_NAMES else f" ({latex_text(name)})")
        for side, name in enumerate(_told_apart(pair.names))
    )
    objective = parse_objective(best.objective)
    rivals = r"$\varepsilon$-LDP mechanisms"
    if best.max_outputs is not None:
        rivals += f" with at most {counted(best.max_outputs, 'output')}"
    worst = ""
    if best.tolerance:
        worst = f", in the worst case within total variation ${_number(best.tolerance)}$ of each"
    how = "every respondent sends the same report"
    if best.outputs > 1:
        how = (
            f"we sort the {len(pair.labels):,} answers by likelihood ratio, partition them into "
            f"{best.outputs:,} blocks, and have each respondent report their own block with "
            f"probability ${_number(best.truth_probability)}$ and each other block with "
            f"probability ${_number(best.lie_probability)}$"
        )
    title = latex_text(one_line(objective.title))
    value = f"${_number(best.value)}$ {objective.kind.unit}".strip()
    return (
        rf"To test {first} against {second} under $\varepsilon$-local differential privacy with "
        rf"$\varepsilon = {best.epsilon:.15g}$, {how}~\cite{{ghazi2026sort}}; this gives a "
        f"{title} of {value} between the two distributions of reports{worst},"
        f" the largest among all {rivals} on these answers."
    )


def _intervals(axis: Axis, best: Mechanism) -> list[str]:
    """Write each block as intervals, whose ends have the digits that tell the cells apart."""

    def end(value: float) -> str:
        if np.isinf(value):
            return "∞" if value > 0 else "−∞"
        at = int(axis.edges.searchsorted(value))
        room = np.diff(axis.edges[at - 1 : at + 2]).max() / 2
        texts = (f"{value:.{digits}g}" for digits in range(6, 18))
        return next(text for text in texts if abs(float(text) - value) < room)

    def written(own: list[tuple[float, float]]) -> str:
        def one(at: int) -> str:
            low, high = own[at]
            return f"{'(' if np.isinf(low) else '['}{end(low)}, {end(high)})"

        return ", ".join(abridged(len(own), one))

    runs = axis.runs(best.block_of)
    return [written([run[:2] for run in runs if run[2] == at]) for at in range(best.outputs)]


def _answer_lists(pair: Hypotheses, best: Mechanism) -> list[str]:
    """List the answers of each block, in quotes if their own commas would run them together."""
    shown = [int(block[at]) for block in best.blocks for at in shown_places(len(block))]
    texts = _told_apart([pair.labels[at] for at in shown])
    form = "“{}”" if any("," in text for text in texts) else "{}"
    in_order = map(form.format, texts)
    return [", ".join(abridged(len(block), lambda _: next(in_order))) for block in best.blocks]


def _block_table(pair: Hypotheses, best: Mechanism) -> str:
    axis = pair.axis if pair.axis and pair.axis.cells == len(pair.labels) else None
    answers = _intervals(axis, best) if axis else _answer_lists(pair, best)
    rows = [
        [str(number), text, *(f"${_number(side[block].sum())}$" for side in (pair.p0, pair.p1))]
        for number, (block, text) in enumerate(zip(best.blocks, answers, strict=True), 1)
    ]
    caption = "The blocks, in rising order of $P_0/P_1$, and their probabilities."
    return _tables(caption, ["Block", "Answers", "$P_0$", "$P_1$"], rows, text_at=1)


def _matrix_table(pair: Hypotheses, best: Mechanism) -> str:
    if len(pair.labels) <= _MAX_ROWS:
        kind, names = "Answer", _told_apart([pair.labels[at] for at in best.order.tolist()])
        blocks = best.block_of[best.order].tolist()
    else:
        kind, names = "Block", [str(number + 1) for number in range(best.outputs)]
        blocks = list(range(best.outputs))
    caption = f"The probability of each report $y$, given the true {kind.lower()}."
    heads = [f"$y = {number + 1}$" for number in range(best.outputs)]
    truth, lie = (f"${_number(x)}$" for x in (best.truth_probability, best.lie_probability))
    if _numbers_width([[head, truth, lie] for head in heads]) > _LINE - MAX_WORD - 2 * _PADDING:
        caption += f" Here $p = {truth[1:]} and $q = {lie[1:]}."
        heads[1:] = (f"${number}$" for number in range(2, best.outputs + 1))
        truth, lie = "$p$", "$q$"
    rows = [
        [name, *(truth if report == block else lie for report in range(best.outputs))]
        for name, block in zip(names, blocks, strict=True)
    ]
    return _tables(caption, [kind, *heads], rows, text_at=0)


def latex_fragment(pair: Hypotheses, best: Mechanism) -> str:
    """Return text to paste into a paper. Its first line says what compiles it."""
    parts = [
        "% Numbers are rounded to four digits.",
        f"\\begin{{sloppypar}}\n{_sentence(pair, best)}\n\\end{{sloppypar}}",
    ]
    for name, write, max_blocks in (
        ("table of blocks", _block_table, _MAX_ROWS),
        ("matrix", _matrix_table, _MAX_COLUMNS),
    ):
        too_large = f"% With {best.outputs:,} blocks, the {name} would not fit a page. Use the CSV."
        parts.append(write(pair, best) if best.outputs <= max_blocks else too_large)
    return for_an_engine("\n\n".join(parts) + "\n")
