import json
import re
import subprocess
import sys

import numpy as np
import pytest
from scipy.stats import binom, chisquare

from spr_core import InputError, solve
from spr_core.model.hypotheses import make_hypotheses
from spr_core.reading.answers import likeliest_column, read_answer_table, read_answers
from spr_core.saving.device import device_program
from tests.ui.driving import HOSTILE, change, find, open_app, run, words

DRINKING = "example=drinking&eps=1"


def test_the_trade_off_page_answers_each_question():
    app = open_app("tradeoff", "example=drinking&f=tv&eps=1")
    assert "from 46 % to 76 %" in words(app)  # tanh(1/2) and tanh(1)
    assert "keeps 80 % is **2.198**" in words(app)  # 2·atanh(0.8)
    assert "bootstrap interval" in words(app)
    assert not app.warning
    change(app.toggle, "Show as", True)
    change(app.multiselect, "Budgets", [2, 4])
    curves = json.loads(app.get("plotly_chart")[0].proto.spec)["data"]
    assert {"ℓ = 2", "ℓ = 4", "RAPPOR", "OUE", "subset selection"} < {c["name"] for c in curves}
    assert "mostly overfit" in words(open_app("tradeoff", "p0=3,2,1,2&p1=2,2,3,1"))
    assert "Monte Carlo" in words(open_app("tradeoff", "family=zipf&k=30&theta0=1&theta1=0"))


def test_the_test_page_leads_with_the_size_that_binomial_tables_give():
    # At ε = 1 the two heaviest answers form one block.
    null, alternative = ((1 + (np.e - 1) * p) / (1 + np.e) for p in (18 / 208, 61 / 187))

    def power(n):
        cut = binom.isf(0.05, n, null)
        coin = (0.05 - binom.sf(cut, n, null)) / binom.pmf(cut, n, null)
        return binom.sf(cut, n, alternative) + coin * binom.pmf(cut, n, alternative)

    size = next(n for n in range(1, 999) if power(n) >= 0.8)
    app = open_app("test", DRINKING)
    assert f"At ε = 1 you need {size} reports; without privacy," in words(app)
    assert "**ε = 1**" in words(change(app.number_input, "I have", size))
    assert "no ε reaches" in words(change(app.number_input, "I have", 2))
    assert "are equal" in words(open_app("test", "p0=1,2&p1=2,4"))


def send(app, label, content, errors=False):
    app.session_state["test-tab"] = "Run it for real"
    return run(find(app.file_uploader, label).set_value(("file.csv", content, "text/csv")), errors)


def test_a_decision_on_uploaded_reports_and_its_errors():
    app = open_app("test", DRINKING)
    app.session_state["test-tab"] = "Run it for real"
    send(run(app), "A file of reports", b"report\n" + b"1\n" * 45 + b"2\n" * 55)
    expected = binom.sf(44, 100, (1 + (np.e - 1) * 18 / 208) / (1 + np.e))
    assert f"Reject P₀ in favour of P₁** at the level 5 %: p = {expected:#.3g}" in words(app)
    assert "“3” is not one of" in words(send(app, "A file of reports", b"1\n3\n2", True))
    assert "another mechanism" in words(
        send(app, "A file of reports", b"report_000000\n1\n2", True)
    )
    assert "Row 3, column “x”: “huge”" in words(
        send(app, "A file of true", b"x\nlow\nhuge\nhigh", True)
    )


def test_tallies_are_refused_and_a_doubtful_first_row_is_named():
    app = open_app("test", DRINKING)
    app.session_state["test-tab"] = "Run it for real"
    assert "looks like counts" in words(
        send(run(app), "A file of reports", b"report,count\n1,70\n2,46", True)
    )
    assert "Row 1, column “column 0”: “0”" in words(
        send(app, "A file of reports", b"0\n1\n1", True)
    )
    assert "The plan asks for 116" in words(send(app, "A file of reports", b"1\n2"))
    text = words(send(app, "A file of true", b"hgih\nHigh\nlow"))
    assert "“hgih”, for a header" in text
    assert "Privatized 2 answers" in text


def test_the_link_holds_what_decides_the_mechanism():
    app = open_app("test", "example=party&eps=3&power=90&alpha=1&design=hellinger")
    app.session_state["test-tab"] = "Run it for real"
    run(app)
    assert [find(app.number_input, label).value for label in ("Power", "False")] == [90, 1]
    assert find(app.selectbox, "Mechanism").value == "hellinger"
    assert change(app.number_input, "Power", 95.0).query_params["power"] == "95"
    assert "“alpha” is damaged" in words(open_app("test", "alpha=500", errors=True))


@pytest.mark.parametrize(
    "content",
    [
        "a, b\nGroup 1\n7\n",
        'answer\r\n"a, b"\r\nGroup 1\r\n\r\n7.0',
        "id;said\n1;a, b\n2;Group 1\n3;\n4;7",
    ],
)
def test_answers_are_read_whatever_they_hold(content):
    labels = ["7", "Group 1", "a, b"]
    table = read_answer_table(content.encode(), labels)
    assert read_answers(table, likeliest_column(table, labels), labels)[0].tolist() == [2, 1, 0]
    with pytest.raises(InputError, match="“7"):
        read_answers(table, table.columns[-1], ["8", *labels[1:]])


@pytest.mark.parametrize("language", ["py", "js"])
def test_the_device_programs_follow_the_matrix(language, tmp_path, tool):
    labels = [*HOSTILE, "__proto__", "é\u2028\\${x}"]
    pair = make_hypotheses(np.arange(1, 11) ** 4, np.arange(10, 0, -1) ** 4, labels)
    best = solve(pair.p0, pair.p1, 4.5)
    program = device_program(pair, best, language)
    assert best.outputs > 2
    assert not re.search("</script|Math.random|import random", program)
    (tmp_path / f"privatize.{language}").write_text(program, "ascii")
    if language == "py":
        code = f"[[p.privatize(a) for _ in range(20000)] for a in {labels!a}]"
        command = [
            sys.executable,
            "-S",
            "-c",
            f"import privatize as p; print({code}); p.privatize('?')",
        ]
    else:
        code = f"{json.dumps(labels)}.map(a => Array.from(Array(20000), () => p.privatize(a)))"
        write = f"require('fs').writeFileSync('out', JSON.stringify({code}))"
        command = [
            tool("node"),
            "-e",
            f"const p = require('./privatize.js'); {write}; p.privatize('?')",
        ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "Unknown answer" in done.stderr
    for row, reports in zip(
        best.matrix, json.loads(done.stdout or (tmp_path / "out").read_text()), strict=True
    ):
        # Secure randomness takes no seed, so this bound fails by chance once in 10⁸ runs.
        assert chisquare(np.bincount(reports)[1:], 20_000 * row).pvalue > 1e-9
