"""A mechanism as LaTeX for a paper: a sentence, two tables, and the BibTeX entry to cite."""

import unicodedata
from collections.abc import Iterable, Sequence

from spr_core.design.mechanism import Mechanism
from spr_core.model.hypotheses import DEFAULT_NAMES, Hypotheses
from spr_core.model.response import response_matrix
from spr_core.objectives.catalogue import parse_objective
from spr_core.support.errors import counted
from spr_core.support.printing import abridged, clipped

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

# What fits on a page.
_MAX_ROWS, _MAX_COLUMNS = 30, 8
_COMMANDS = {
    **{special: f"\\{special}" for special in "#$%&_{}"},
    **{ligature: f"{ligature}{{}}" for ligature in "-`'!?,"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", '"': "''", "[": "{[}", "]": "{]}", "*": "{*}"},
    **{"≤": r"$\le$", "≥": r"$\ge$", "−": "$-$", "∞": r"$\infty$", "₀": "$_0$", "₁": "$_1$"},
    **{"α": r"$\alpha$", "γ": r"$\gamma$", "θ": r"$\theta$", "χ": r"$\chi$", "μ": r"$\mu$"},
}


def latex_text(text: str) -> str:
    r"""Escape text, so that LaTeX prints it and runs none of it.

    >>> print(latex_text("50% of $1 \\input x"))
    50\% of \$1 \textbackslash{}input x
    """
    line = unicodedata.normalize("NFC", " ".join(text.split()))
    return "".join(_COMMANDS.get(letter, letter) for letter in line if letter.isprintable())


def _number(value: float) -> str:
    digits, _, exponent = f"{value:.4g}".partition("e")
    return rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits


def _table(caption: str, columns: str, rows: Iterable[Sequence[str]]) -> str:
    head, *body = ("    " + " & ".join(cells) + r" \\" for cells in rows)
    lines = [r"\begin{table}", r"  \centering", rf"  \caption{{{caption}}}"]
    lines += [rf"  \begin{{tabular}}{{{columns}}}", r"    \hline", head, r"    \hline", *body]
    return "\n".join([*lines, r"    \hline", r"  \end{tabular}", r"\end{table}"])


def _sentence(pair: Hypotheses, best: Mechanism) -> str:
    first, second = (
        f"$P_{side}$" + ("" if name in DEFAULT_NAMES else f" ({latex_text(clipped(name))})")
        for side, name in enumerate(pair.names)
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
    value = f"${_number(best.value)}$ {objective.kind.unit}".strip()
    return (
        rf"To test {first} against {second} under $\varepsilon$-local differential privacy with "
        rf"$\varepsilon = {best.epsilon:.15g}$, {how}~\cite{{ghazi2026sort}}; this gives a "
        f"{latex_text(objective.title)} of {value} between the two distributions of reports{worst},"
        f" the largest among all {rivals} on these answers."
    )


def _block_table(pair: Hypotheses, best: Mechanism) -> str:
    rows = [["Block", "Answers", "$P_0$", "$P_1$"]]
    for number, block in enumerate(best.blocks, 1):
        labels = [pair.labels[at] for at in block.tolist()]
        if pair.axis and pair.axis.cells == len(pair.labels):
            runs = pair.axis.runs(best.block_of)
            labels = [f"[{low:.6g}, {high:.6g})" for low, high, at in runs if at == number - 1]
            labels = [text.replace("[-inf", "(−∞").replace("inf", "∞") for text in labels]
        shown = ", ".join(abridged(len(labels), labels.__getitem__))
        masses = (f"${_number(side[block].sum())}$" for side in (pair.p0, pair.p1))
        rows.append([str(number), latex_text(shown), *masses])
    caption = "The blocks, in rising order of $P_0/P_1$, and their probabilities."
    return _table(caption, r"rp{0.5\linewidth}rr", rows)


def _matrix_table(pair: Hypotheses, best: Mechanism) -> str:
    if len(pair.labels) <= _MAX_ROWS:
        kind, names = "Answer", [latex_text(clipped(pair.labels[at])) for at in best.order.tolist()]
        blocks = best.block_of[best.order]
    else:
        kind, names = "Block", [str(number + 1) for number in range(best.outputs)]
        blocks = best.block_of[best.order[best.edges[:-1]]]
    matrix = response_matrix(blocks, best.outputs, best.truth_probability, best.lie_probability)
    rows = [[kind, *(f"$y = {number + 1}$" for number in range(best.outputs))]]
    for name, row in zip(names, matrix.tolist(), strict=True):
        rows.append([name, *(f"${_number(chance)}$" for chance in row)])
    caption = f"The probability of each report $y$, given the true {kind.lower()}."
    return _table(caption, "l" + "r" * best.outputs, rows)


def latex_fragment(pair: Hypotheses, best: Mechanism) -> str:
    """Return text to paste into a paper. It needs no package."""
    parts = [
        "% Numbers are rounded to four digits. Labels in other alphabets need XeLaTeX or LuaLaTeX.",
        _sentence(pair, best),
    ]
    for name, write, max_blocks in (
        ("table of blocks", _block_table, _MAX_ROWS),
        ("matrix", _matrix_table, _MAX_COLUMNS),
    ):
        too_large = f"% With {best.outputs:,} blocks, the {name} would not fit a page. Use the CSV."
        parts.append(write(pair, best) if best.outputs <= max_blocks else too_large)
    return "\n\n".join(parts) + "\n"
