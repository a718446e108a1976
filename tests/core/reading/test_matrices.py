"""Matrices as people copy them."""

import numpy as np
import pandas as pd
import pytest

from spr_core import Hypotheses, InputError, audit, solve
from spr_core.model.hypotheses import Caution
from spr_core.reading.matrices import read_matrix
from spr_core.saving.latex import latex_fragment

Q = [[0.7, 0.2, 0.1], [0.25, 0.25, 0.5]]
FRAME = pd.DataFrame(Q)


def audited(text, labels=("yes", "no")):
    notes = []
    matrix = read_matrix(text.encode(), labels, notes)
    report = audit(matrix, range(1, len(labels) + 1), [1] * len(labels))
    return report.matrix, [*notes, *report.notes]


@pytest.mark.parametrize(
    "text",
    [
        "70 % 20 % 10 %\n25 % 25 % 50 %",
        "70\xa0%\t20\xa0%\t10\xa0%\n25\xa0%\t25\xa0%\t50\xa0%",
        "70,20,10\n25,25,50",
        "x;u;v;w\nyes;70,0;20,0;10,0\nno;25;25;50",
        "1,2,3\n0.7,0.2,0.1\n0.25,0.25,0.5",
        "none,1,many\n0.7,0.2,0.1\n0.25,0.25,0.5",
        "NO,0.25,0.25,0.5\nYes,0.7,0.2,0.1",
        "answer,1,2,3\nNo,0.25,0.25,0.5\nYES,0.7,0.2,0.1",
        FRAME.to_csv(index=False),
        FRAME.set_axis(["yes", "no"]).iloc[::-1].to_csv(),
        FRAME.set_axis(["yes", "no"]).to_string(),
        str(Q),
        "Our mechanism\n\n" + FRAME.to_csv(index=False),
        str(np.array(Q)),
        repr(np.array(Q)),
        "     [,1] [,2] [,3]\n[1,] 0.70 0.20  0.1\n[2,] 0.25 0.25  0.5",
        "\\begin{pmatrix}\n0.7 & 0.2 & 0.1 \\\\\n0.25 & 0.25 & 0.5\n\\end{pmatrix}",
        r"\[ Q = \begin{bmatrix} \frac{7}{10} & \tfrac15 & 10^{-1} \\[2pt]"
        r" \dfrac{1}{4} & {1 \over 4} & \frac12 \\ \end{bmatrix}. \]",
        r"$$Q(y|x) = \left(\begin{array}{cc|c} .7 & .2 & .1 \\"
        r" .25 & .25 & .5 \end{array}\right),$$",
        "\\begin{equation}\\label{eq:q1}\n  Q = \\frac{1}{20}\n"
        "\\begin{pmatrix} 14 & 4 & 2 \\\\ % yes\n"
        "% 1 & 1 & 1 \\\\\n 5 & 5 & 10 \\end{pmatrix}\n\\end{equation}",
        r"Q = \begin{pmatrix} .7 & .25 \\ .2 & .25 \\ .1 & .5 \end{pmatrix}^{\top}",
        r"\bordermatrix{ & 1 & 2 & 3 \cr no & .25 & .25 & .5 \cr yes & .7 & .2 & .1 \cr}",
        r"\begin{table}[h]\centering\caption{Q for 2 answers}"
        r"\begin{tabular}{@{}l|p{1cm}rr@{}}\hline"
        r" Answer & \multicolumn{3}{c}{Report} \\ \cline{2-4} & $y=1$ & $y=2$ & $y=3$ \\ \hline"
        r" \textbf{No} & 25\,\% & 25 \% & $50\%$ \\ Yes & 70\% & 20\% & 10\% \\ \hline\hline"
        r"\end{tabular}\label{t}\end{table}",
        "0{,}7 & 0{,}2 & 0{,}1 \\\\\n0{,}25 & 0{,}25 & 0{,}5",
        "70 % & 20 % & 10 % \\\\\n25 % & 25 % & 50 %",
        FRAME.to_latex(index=False),
        FRAME.set_axis(["yes", "no"]).rename_axis("answer").iloc[::-1].to_latex(caption="Q"),
        "| answer | 1 | 2 | 3 |\n|:--|--:|--:|:-:|\n"
        "| **no** | 0.25 | ¼ | 1/2 |\n| yes | .7 | .2 | .1 |",
        "Our Q:\n\nu | v | w\n--- | --- | ---\n0.7 | 0.2 | 0.1\n$\\frac14$ | 0.25 | `0.5`\n",
        "| | | |\n|-|-|-|\n| 0.7 | 0.2 | 0.1 |\n| 0.25 | 0.25 | 0.5 |",
        "[0.7 0.2 0.1; 0.25 0.25 0.5]",
        "```matlab\nQ = [0.7, 0.2, ...\n 0.1;\n 1/4, 1/4, 1/2];\n```",
        "Our mechanism\n\nQ = [0.7 0.2 0.1  % yes\n 0.25 0.25 0.5]; % no",
        "answer,1.0,2.0,3.0\nyes,0.7,0.2,0.1\nno,0.25,0.25,0.5",
        "Q = [14 4 2\n5 5 10] / 20",
        "(1/20) * [14 5; 4 5; 2 10]'",
        "Q =\n\n    0.7000    0.2000    0.1000\n    0.2500    0.2500    0.5000\n",
        "{{7/10, 1/5, 1/10}, {1/4, 1/4, 1/2}}",
        "Q = np.array([[0.7, 0.25], [0.2, 0.25], [0.1, 0.5]]).T",
        repr(np.array(Q, np.float32)),
    ],
)
def test_a_copied_matrix_is_read_with_no_warning(text):
    matrix, notes = audited(text)
    assert matrix == pytest.approx(np.array(Q))
    assert not any(isinstance(note, Caution) for note in notes)


@pytest.mark.parametrize("labels", [("yes", "no"), ("1", "2")])
@pytest.mark.parametrize(
    "text", [FRAME.to_csv(), FRAME.to_string(), FRAME.set_axis([*"ab"]).to_csv()]
)
def test_other_row_names_leave_the_rows_in_order_and_say_so(text, labels):
    matrix, notes = audited(text, labels)
    assert matrix == pytest.approx(np.array(Q))
    assert f"“{labels[0]}”, “{labels[1]}”" in next(n for n in notes if isinstance(n, Caution))


def test_zero_and_one_are_a_header_only_in_an_extra_row():
    assert audited("0,1\n0.75,0.25\n0.25,0.75")[0].tolist() == [[0.75, 0.25], [0.25, 0.75]]
    assert audited("0,1\n1,0")[0].tolist() == [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("row", "entries"),
    [
        ("0.943, 0.028, 0.028", [943, 28, 28]),
        ("0.94, 0.028, 0.028", [940, 28, 28]),
        ("33.3, 33.3, 33.3", [1, 1, 1]),
        ("33%, 33%, 33%", [1, 1, 1]),
        ("0.67, 0.17, 0.17", [67, 17, 17]),
    ],
)
def test_a_row_may_miss_one_by_its_printed_rounding(row, entries):
    matrix, notes = audited(f"{row}\n{row}")
    assert matrix[0] == pytest.approx(np.array(entries) / sum(entries))
    assert "rescaled" in notes[-1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.943, 0.028, 0.025\n0.5, 0.25, 0.25", "Row 1.*sums to 0.996"),
        ("0.5, 0.5\n0.500, 0.490", "Row 2.*sums to 0.99"),
        ("50.0, 49.0\n50.0, 50.0", "Row 1.*sums to 0.99"),
        ("0.3, 0.3, 0.3\n0.5, 0.2, 0.3", "Row 1.*sums to 0.9,"),
        ("70,30\n60,40\n20,80", "“70, 30”, is no header"),
        ("0.7,0.3\n0.6,0.4\n0.2,0.8", "is no header"),
        ("Yes,0.7,0.3\nperhaps,0.6,0.4", "“perhaps” is not one of"),
        ("0.7,x\n0.6,0.4\n", "has 1 rows|“x” is not a number"),
        (r"\frac{1}{e+1}\begin{pmatrix} 3 & 1 \\ 1 & 3 \end{pmatrix}", "e.1.”, which is no plain"),
        (r"\begin{pmatrix} .9 & .1 \\ .1 & .9 \end{pmatrix}^2", "“.2”, which is no plain"),
        (r"\begin{pmatrix} .5 & .5 \\ .5 & 2\frac{1}{4} \end{pmatrix}", "frac.1..4.” is not a"),
        (r"\begin{pmatrix} 1 & 0 \\ 0 & 1 \end{pmatrix}" * 2, "2 tables"),
        ("[0.6 0.4; 1]", "Row 2, report 2"),
    ],
)
def test_a_bad_matrix_names_its_fault(text, cause):
    with pytest.raises(InputError, match=cause):
        audited(text)


def test_the_exported_latex_table_is_read_back():
    pair = Hypotheses(["a, b", "50% & up", "x_1"], [8, 1, 3], [1, 8, 3])
    best = solve(pair.weights0, pair.weights1, 9)
    table = latex_fragment(pair, best).rpartition("\\begin{table}")[2]
    assert audited(table, pair.labels)[0] == pytest.approx(best.matrix, rel=1e-3)


def test_many_rows_of_probabilities_are_not_per_cents():
    assert (audited("0.5,0.5\n" * 200, [f"s{n}" for n in range(200)])[0] == 0.5).all()
