"""Streamlit's private parts stay in spr_ui/compat, and the app works without any of them."""

import ast
import re
import sys

import pytest

from benchmarks.serving import serve
from tests.hosting.clients import ask, ask_preview, tab
from tests.oracle import ROOT

PUBLIC = {"streamlit", "streamlit.delta_generator", "streamlit.errors", "streamlit.typing"}
# As in a release that has moved everything: our modules cannot import it, and Streamlit's own can.
# To spare a second server, it also has a fault at ε = 7.
MOVED = """
import builtins, pathlib, spr_ui.compat.frontend as frontend, spr_ui.runtime.launcher as launcher
real = builtins.__import__
def moved(name, globals=None, locals=None, fromlist=(), level=0):
    ours = (globals or {}).get("__name__", "").startswith("spr_ui.compat")
    if ours and name.startswith("streamlit") and fromlist:
        raise ImportError(f"{name} has moved")
    return real(name, globals, locals, fromlist, level)
builtins.__import__ = moved
frontend._FOLDER = pathlib.Path("moved")
import spr_ui.pictures.summary as summary
headline = summary.headline
summary.headline = lambda at: {}["detail"] if at.scenario.epsilon == 7 else headline(at)
launcher.main()
"""


def private_uses(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names=names):
                yield from {n.name for n in names if n.name.startswith("streamlit")} - PUBLIC
            case ast.ImportFrom(module=str(module)) if module.startswith("streamlit"):
                yield from {module} - (PUBLIC - {"streamlit"})
            case ast.Attribute(value=ast.Name(id="st"), attr=name):
                if name.startswith("_") or name in ("runtime", "web", "config", "proto"):
                    yield f"st.{name}"


def test_no_other_folder_uses_a_private_part():
    sample = "from streamlit import runtime\nimport streamlit.web\nst._main, st.runtime, st.button"
    assert len(list(private_uses(sample))) == 4
    files = [ROOT / "app.py", *ROOT.glob("pages/*.py"), *ROOT.glob("spr_ui/**/*.py")]
    found = {
        (str(file), use)
        for file in files
        if file.parent.name != "compat"
        for use in private_uses(file.read_text("utf-8"))
    }
    assert not found


@pytest.fixture(scope="module")
def server():
    with serve(command=(sys.executable, "-c", MOVED)) as running:
        yield running


def test_the_app_works_without_them_and_logs_each_loss_once(server):
    page = ask(server.port, "/").content.decode()
    assert ask(server.port, re.search(r'src="\.(/static/js/[^"]+)"', page)[1]).status == 200
    with tab(server.port) as visitor:
        visitor.upload(b"answer,p0,p1\ntea,10,1\nmilk,3,7\n")
        assert (visitor.errors, "tea" in visitor.query) == ("", True)
        visitor.page = "explorer"
        assert b"At" in ask_preview(server.port, "", visitor.run().key, "epsilon", [3]).content
        visitor.page = "test"
        path = visitor.run().click_download(visitor.all("download_button")[0])
        assert ask(server.port, path).status == 200
    log = server.log.read_text()
    losses = re.findall(r"The app works, but cannot (.*)", log)
    assert len(losses) == len(set(losses)) == 8, log
    assert "ImportError" not in log


def test_a_fault_is_hidden_from_the_visitor_and_goes_to_the_log(server):
    with tab(server.port, "", query="eps=7") as visitor:
        assert "Something went wrong" in visitor.errors
        assert not any(word in visitor.errors for word in ("KeyError", "detail'", "spr_ui"))
    assert "KeyError: 'detail'" in server.log.read_text()
