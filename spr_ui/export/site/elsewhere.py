"""The page at a path that the site does not have. It says what is there in the app."""

from html import escape
from string import Template

from spr_ui.export.browser_code import asset, styles
from spr_ui.export.page import common_slots, source_words
from spr_ui.state.menu import PAGES

_PURPOSES = {
    "explorer": "finds the best mechanism for two distributions",
    "tradeoff": "shows what each ε and each number of outputs costs, beside other mechanisms",
    "geometry": "draws all that a private mechanism can do, and where the best one lies",
    "groups": "finds the best mechanism for three or more hypotheses",
    "data": "reads P₀ and P₁ from survey files and workbooks, and shows what it read",
    "audit": "checks a mechanism's privacy, and how far it is from the best",
    "learn": "teaches local differential privacy and the best test in ten steps",
    "exercises": "has the lesson's exercises, with their answer key",
    "poll": "runs a private poll on the students' own phones",
    "test": "plans a study, collects its reports and analyses them",
    "paper": "takes a mechanism through the proof of the paper's theorem",
    "experiments": "runs the paper's experiments again",
}
_NO_SOLVER = (
    "This site was built without its solver, which this page needs. Its owner can add that with "
    "<code>spr-export --with-solver</code>."
)
_OWN_DATA = 'A text table of counts needs no app: <a href="../#source=upload">open it here</a>.'


def elsewhere_page(page: str, source: str, has_solver: bool) -> str:
    """Return the page. That of /explorer leads on to the site's first page."""
    note = _OWN_DATA if has_solver and page == "data" else ""
    filled = common_slots() | {
        "page": page,
        "title": escape(PAGES[page]),
        "purpose": _PURPOSES[page],
        "note": _NO_SOLVER if page in ("learn", "exercises") else note,
        "source": source_words(source),
        "style": styles("base.css"),
        "script": asset("elsewhere.js"),
    }
    return Template(asset("elsewhere.html")).substitute(filled)
