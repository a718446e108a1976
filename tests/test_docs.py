"""The docs' Python examples run as doctests. These tests hold the rest of them to the product."""

import inspect
import re
from urllib.parse import urlsplit

import pytest

import spr_core
import spr_ui.charts
from spr_ui.limits import SETTINGS, HostLimits, read_limits
from spr_ui.state.link import NAMES
from tests.oracle import ROOT
from tests.ui.driving import charts, open_app, words

PAGES = {
    path: path.read_text("utf-8") for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
}
TEXT = "\n".join(PAGES.values())
NO_CHART = "/poll", "/experiments?experiment=timing", "/exercises"
LINKS = sorted(
    {
        *re.findall(r"\(http://localhost:8501(/[^)]*)\)", TEXT),
        *re.findall(r"`(/[a-z]*\?\S+)`", TEXT),
    }
)


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.slow
def test_each_link_to_the_app_opens(link):
    parts = urlsplit(link)
    assert words(app := open_app(parts.path[1:] or "explorer", parts.query))
    assert charts(app) or link.startswith(NO_CHART)


def test_each_link_between_pages_has_its_target():
    for path, text in PAGES.items():
        for name, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", text):
            assert (path.parent / name).exists(), name
            if anchor:
                assert (
                    f"# {anchor.replace('-', ' ')}\n"
                    in (path.parent / name).read_text("utf-8").lower()
                )


def test_each_test_that_is_named_exists():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/**/*.py"))
    named = re.findall(r"`(test_\w+)`", TEXT)
    assert len(named) > 15
    assert [name for name in named if f"def {name}(" not in source] == []


def test_every_limit_and_link_parameter_is_listed():
    small = vars(read_limits({"SPR_MEMORY_MB": "690"}))
    for name, setting in SETTINGS.items():
        default = getattr(HostLimits(), name)
        shrunk = "" if small[name] == default else f"{small[name]} "
        assert f"| `{setting}` | {default} | {shrunk}|" in TEXT
    assert "| `SPR_MEMORY_MB` |" in TEXT
    assert all(f"`{name}`" in PAGES[ROOT / "docs" / "formats.md"] for name in NAMES)


PUBLIC = {n: getattr(m, n) for m in (spr_core, spr_ui.charts) for n in m.__all__}


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_name_is_in_the_reference_and_has_its_help(name):
    assert re.search(rf"`{name}\b", PAGES[ROOT / "docs" / "reference.md"])
    value = PUBLIC[name]
    text = inspect.getdoc(value)
    if inspect.isfunction(value):
        signature = inspect.signature(value)
        assert len(str(signature)) < 100 + 60 * len(signature.parameters)
        assert [p for p in signature.parameters if not re.search(rf"\b{p}(, \w+)*:", text)] == []
        assert "Returns:" in text or signature.return_annotation == "None"
        assert "Raises:" in text
        assert ">>> " in text


def test_the_citation_names_this_version():
    assert f"\nversion: {spr_core.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
