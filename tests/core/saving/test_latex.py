import math
import re

import numpy as np
from scipy import stats

from spr_core import Hypotheses, example, solve
from spr_core.saving.latex import BIBTEX, latex_fragment
from tests.oracle import ROOT


def fragment(pair, *settings):
    return latex_fragment(pair, solve(pair.weights0, pair.weights1, *settings))


def test_the_sentence_and_tables_hold_the_papers_example():
    text = fragment(example("paper"), 2)
    truth = math.exp(2) / (math.exp(2) + 1)
    assert f"own block with probability ${truth:.4g}$" in text
    assert "KL divergence of $0.4563$ nats" in text
    assert r"1 & 1,{} 2 & $0.13$ & $0.74$ \\" in text
    assert rf"5 & ${1 - truth:.4g}$ & ${truth:.4g}$ \\" in text
    limited = fragment(example("paper"), 50, "tv", 2, 0.05)
    assert "at most 2 outputs" in limited
    assert "within total variation $0.05$" in limited
    assert r"1.929 \times 10^{-22}" in limited


def test_no_label_or_name_can_run_a_command_or_break_a_table():
    hostile = [r"\input{x}", "a & b", "50% ^^5c", "[1pt]", "x\n\n}$#_~", "*"]
    plain = fragment(Hypotheses(list("abcdef"), range(1, 7), range(6, 0, -1), ("p", "q")), 9)
    text = fragment(Hypotheses(hostile, range(1, 7), range(6, 0, -1), (r"\end", "{")), 9)
    text = re.sub(r"\\text(backslash|ascii\w+)\{\}|\\[#$%&_{}]|\{[][*]?\}", "", text)
    active = r"\\[a-z]*|[][#$%&_{}^~*\n]"
    assert re.findall(active, text) == re.findall(active, plain.replace("{}", ""))


def test_a_large_mechanism_stays_short():
    rng = np.random.default_rng(0)
    pair = Hypotheses(list(map(str, range(900))), rng.random(900), rng.random(900))
    assert "given the true block" in fragment(pair, 2)
    assert "would not fit" in fragment(pair, 30)
    assert max(len(fragment(pair, epsilon)) for epsilon in (0, 2, 30)) < 3000


def test_the_entry_cites_what_the_citation_file_does():
    cited = (ROOT / "CITATION.cff").read_text("utf-8")
    facts = re.findall(r'^ {4,}(?:- )?(?:title|year|url|\w+-names): "?([^"\n]+)', cited, re.M)
    assert len(facts) == 11
    assert [fact for fact in facts if fact not in " ".join(BIBTEX.split())] == []


def test_a_numeric_answers_blocks_are_intervals():
    text = fragment(Hypotheses(["0 to 9", "10 to 19", "20 to 29"], [1, 8, 9], [9, 2, 1]), 1)
    assert r"1 & ($-$$\infty$,{} 10) &" in text
    assert r"2 & {[}10,{} $\infty$) &" in text


def test_an_intervals_ends_keep_the_digits_that_matter():
    best = solve(stats.poisson(1e9), stats.poisson(1e9 + 3e4), 2)
    (cut,) = re.findall(r"\{\[\}([0-9.e+]+),", latex_fragment(best.hypotheses, best))
    assert abs(float(cut) - best.intervals[0][0][0]) < 100


def test_labels_that_differ_look_different():
    stem = "How far do you agree that the council should spend more on " * 3
    labels = [f"{stem}parks?", f"{stem}roads?", "a b", "a  b", "a\u202e b", "x, y"]
    text = fragment(Hypotheses(labels, range(1, 7), range(6, 0, -1)), 9)
    rows = [line.partition(" & ")[0] for line in text.splitlines()[-9:-3]]
    assert len(set(rows)) == 6
    assert "parks" in rows[0]
    assert "“x,{} y”" in text
    assert "\u202e" not in text
