"""Read the figures out of a page's sentences, so that a test can hold them against the solver."""

import re
from html import unescape

import plotly.graph_objects as go
import pytest

from spr_core.datasets.examples import EXAMPLES
from spr_core.objectives.catalogue import KINDS
from tests.ui.driving import charts, words

OBJECTIVES = [
    f"{name}:{kind.parameter.example}" if kind.parameter else name for name, kind in KINDS.items()
]
# Each objective meets every example, and both meet every ε. A fifth of them is in `make test`.
_EPSILONS = (2, 8, 0.3, 5, 1)
EVERY_CASE = [
    pytest.param(
        example,
        objective,
        _EPSILONS[(row + column // 5 + 2 * column) % 5],
        marks=[pytest.mark.slow] * bool((row + column) % 5),
    )
    for row, example in enumerate(EXAMPLES)
    for column, objective in enumerate(OBJECTIVES)
]
_FIGURE = r"([−-]?[\d,]*\.?\d+(?:e[-+]\d+)?)"


class Shown:
    """A figure from a page. It equals every value that rounds to it."""

    def __init__(self, text, scale=1):
        text = text.replace(",", "").replace("−", "-")
        digits, _, power = text.partition("e")
        self.value = float(text) * scale
        self.unit = 10.0 ** (int(power or 0) - len(digits.partition(".")[2])) * scale

    def __eq__(self, other):
        return abs(self.value - other) <= self.unit * 0.5000001

    __hash__ = None

    def __repr__(self):
        return f"{self.value:g} ± {self.unit / 2:g}"


def stated(app, sentence):
    """Return the figures of a sentence that the page must have. `#` is one, and `# %` a share."""
    text = app if isinstance(app, str) else words(app)
    pattern = re.escape(sentence).replace(r"\#", rf"(?:over |under )?{_FIGURE}")
    found = re.search(pattern, text.replace("**", "").replace("\xa0", " "))
    assert found, f"“{sentence}” is not in:\n{text}"
    scales = [0.01 if part.startswith(" %") else 1 for part in sentence.split("#")[1:]]
    return list(map(Shown, found.groups(), scales))


def tables(app):
    """Return each small table as its rows of cells, the heading first."""
    bodies = (element.proto.body for element in app.get("html"))
    return [
        [
            [
                unescape(cell).replace("\xa0", " ")
                for cell in re.findall(r"<t[hd]\b[^>]*>(.*?)</", row)
            ]
            for row in re.split(r"<tr\b", body)[1:]
        ]
        for body in bodies
        if "<table" in body
    ]


def trace(drawn, name):
    return next(each for each in drawn.spec["data"] if each.get("name") == name)


def weights(example):
    pair = EXAMPLES[example].hypotheses
    return pair.p0, pair.p1


def check_charts(app, deeply=False):
    """Every figure has its words and stays small. The app skips Plotly's checks, so run them."""
    assert sum(each.size for each in charts(app)) < 1_000_000
    for each in charts(app):
        assert len(f"{each.title} {each.caption}") > 30
        assert all(each.spec["layout"][name]["title"]["text"] for name in ("xaxis", "yaxis"))
        if deeply:
            go.Figure(each.spec)
