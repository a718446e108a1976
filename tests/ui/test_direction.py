"""No label can turn the product's own sentences around."""

import json
import re
from urllib.parse import urlencode

import pytest

from spr_core.support.errors import isolate
from spr_ui.state.menu import PAGES
from tests.ui.driving import open_app

HEBREW, OVERRIDE = "שלום", "\u202e"
LABELS = f"{OVERRIDE}yes,{HEBREW} 1,\u2067no,\u2069maybe"
LINK = {"p0": "400,30,200,100", "p1": "100,300,200,400", "labels": LABELS, "eps": "1"}
LINK |= {"name0": f"{OVERRIDE}girls", "name1": HEBREW, "pin": "eps=9"}
GROUPS = f",{LABELS}\n{OVERRIDE}A,7,2,1,1\n{HEBREW},2,7,1,1\nC,4,2,4,1"
OWN = {
    "groups": [{"groups": GROUPS}],
    "learn": [{"step": step} for step in range(3, 9)],
    "test": [{"question": question} for question in ("which", "differ", "share")],
    "poll": [{"ask": "scenario"}, {"ask": "study", "question": "differ"}],
}
SHOWN = "title", "subheader", "markdown", "caption", "error", "warning", "info", "success"


def texts(app):
    """Yield what a page shows, but for what boxes hold, which is the user's text alone."""
    yield from (element.value for kind in SHOWN for element in app.get(kind))
    yield from (element.proto.body for element in app.get("html"))
    yield from (f"{metric.label} {metric.value}" for metric in app.metric)
    for part in app.get("bidi_component"):
        yield json.dumps(json.loads(part.proto.bytes), ensure_ascii=False)


def test_only_text_that_needs_it_is_isolated():
    assert [isolate(text) for text in ("thé", f"{OVERRIDE}a\u2069", HEBREW)] == [
        *("thé", "a", f"\u2068{HEBREW}\u2069")
    ]


@pytest.mark.parametrize(
    ("page", "own"),
    [
        (page, own)
        for page in PAGES
        if page not in ("exercises", "experiments")
        for own in OWN.get(page, [{}])
    ],
)
def test_each_page_isolates_the_direction_of_labels(page, own):
    shown = list(texts(open_app(page, urlencode(LINK | own))))
    assert any(HEBREW in text for text in shown)
    for text in shown:
        assert not re.search("[\u202a-\u202e\u2066\u2067]", text), text
        assert not re.search(
            f"{HEBREW}|[\u2068\u2069]", re.sub("\u2068[^\u2068]*?\u2069", "", text)
        )
