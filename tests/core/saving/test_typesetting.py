"""The LaTeX export compiles as its first lines say, prints every letter, and fits the page."""

import re
import subprocess

import numpy as np
import pytest
from scipy import stats

from spr_core import Hypotheses, Scenario, solve
from spr_core.saving.latex import latex_fragment
from spr_core.saving.latex_letters import COMMANDS, GREEK, PLAIN

pytestmark = pytest.mark.slow

LIKERT = ["Strongly disagree", "Disagree", "Neither agree nor disagree", "Agree", "Strongly agree"]
LETTERS = "".join((*map(chr, range(33, 127)), *PLAIN, *COMMANDS, *GREEK))
QUESTION = "I would rather not say whether the council should spend any more of its budget on "
LATIN = [
    LIKERT,
    ["β-blocker, ε ≠ δ", "Δπ ≈ CO₂", "«oui»", "„zdecydowanie się zgadzają”", "Þór"],
    [LETTERS[at : at + 50] for at in range(0, len(LETTERS), 50)],
    [r"\input{x}", "a & b", "50% ^^5c", "[1pt]", "x\n\n}$#_~", "*", "\u202eevil", ""],
    [f"{QUESTION * 3}item {n}" for n in range(30)],
    [f"{'W' * 300}{n}" for n in range(8)],
    [f"{n} {'M' * 11} {'m' * 300}" for n in range(240)],
]
OTHERS = [
    ["Полностью согласен", "Ναι", "Όχι", "Tiếng Việt", "ą ≠ CO₂"],
    ["מסכים מאוד", "לא מסכים (2)", "موافق بشدة", "نمی\u200cدانم", "\u202eevil"],
    [f"{'Ш' * 200}{n}" for n in range(5)] + ["لا أوافق على ذلك " * 20],
]


def fragments(labels):
    """Yield the export with few blocks and with many, and with short numbers and long ones."""
    weights = np.geomspace(1, 1e6 if len(labels) == 8 else 9, len(labels))
    pair = Hypotheses(labels, weights, weights[::-1], (labels[0], labels[-1]))
    for epsilon, outputs in ((1, None), (5, 5), (7, 4), (40, 3), (40, 8), (40, 30)):
        yield latex_fragment(pair, Scenario(pair, epsilon, max_outputs=outputs).solve())


def faults(engine, parts, folder):
    """Compile in the article class, with the preamble that the exports ask for."""
    preamble = dict.fromkeys(re.findall(r"^%   (.*)", "\n".join(parts), re.MULTILINE))
    lines = [r"\documentclass{article}", *preamble, r"\begin{document}"]
    lines += ["\\clearpage\n".join(parts), r"\end{document}"]
    (folder / "paper.tex").write_text("\n".join(lines), "utf-8")
    command = [engine, "-interaction=batchmode", "-no-shell-escape", "paper.tex"]
    status = subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode
    log = (folder / "paper.log").read_text("utf-8", "replace")
    found = re.findall(r"^(?:!|Overfull|Missing character|.*Float too large).*", log, re.MULTILINE)
    return found or status


def test_pdflatex_prints_latin_and_mathematics_within_the_page(tool, tmp_path):
    parts = [part for labels in LATIN for part in fragments(labels)]
    numeric = solve(stats.norm(1e9, 1), stats.norm(1e9, 2), 5)
    typed = Scenario(Hypotheses(["a", "b"], [1, 2], [2, 1]), 1 / 3, f"f:{'t*log(t)+' * 20}0")
    parts += [latex_fragment(best.hypotheses, best) for best in (numeric, typed.solve())]
    assert all(part.startswith("% This compiles with pdfLaTeX") for part in parts)
    assert not faults(tool("pdflatex"), parts, tmp_path)


def test_lualatex_prints_other_scripts_within_the_page(tool, tmp_path):
    parts = [part for labels in OTHERS for part in fragments(labels)]
    assert all("Use LuaLaTeX" in part.partition("\n")[0] for part in parts)
    assert any(r"\foreignlanguage{hebrew}{לא מסכים (2)}" in part for part in parts)
    tool("luaotfload-tool")
    assert not faults(tool("lualatex"), parts, tmp_path)


def test_a_script_that_the_suggested_font_lacks_is_named():
    assert "may lack these: CJK, Devanagari." in next(fragments(["同意", "हाँ"]))
