"""What the site's worker answers, and how a site gets into its folder, without a browser."""

import errno
import hashlib
import subprocess
import sys
from dataclasses import replace
from html import unescape
from pathlib import Path

import pytest

from spr_core.support.errors import InputError
from spr_ui.export.browser_code import asset
from spr_ui.export.command import export
from spr_ui.export.site import archives, folder, solved
from spr_ui.export.site.choices import CHOICES
from spr_ui.export.site.elsewhere import elsewhere_page
from spr_ui.export.worker import session as session_module
from spr_ui.export.worker.markup import html
from spr_ui.export.worker.session import Session
from spr_ui.pictures.caching import LocalCache
from spr_ui.state.menu import PAGES
from spr_ui.text import markdown
from tests.oracle import PAPER, ROOT, brute_force, close
from tests.ui.driving import HOSTILE
from tests.ui.test_export import patched


def nodes_in(view):
    for node in (*view.get("sidebar", ()), *view.get("main", ()), *view.get("parts", ())):
        yield node
        yield from nodes_in(node)


def named(view, name):
    return next(node for node in nodes_in(view) if node.get("name") == name)


def optimum(view):
    return named(view, "plot-curve")["data"]["spec"]["data"][-1]["y"][0]


def words(view):
    return unescape("".join(node.get("html", "") for node in nodes_in(view)))


@pytest.fixture
def session():
    return Session(LocalCache())


@pytest.mark.parametrize("text", [*HOSTILE, "**a** *b* `c`", "$$x$$", "## h", "[a](https://b.org)"])
def test_escaped_text_stays_text(text):
    written = (
        html(f"**{markdown(text)}**").removeprefix("<p><strong>").removesuffix("</strong></p>")
    )
    assert "<" not in written
    assert unescape(written).replace("\u2060", "") == " ".join(text.split())


def test_a_drag_moves_only_the_live_parts_and_keeps_nothing(session):
    before = session.open("explorer", {})
    moving = session.edit("plot-partition", {"point": [0, 3], "x": 0, "y": 0.2}, moving=True)
    first = [0.2 if at == 3 else share * 0.8 / 0.53 for at, share in enumerate(PAPER[0])]
    assert optimum(moving) == close(brute_force(first, PAPER[1], 2, "kl"), 1e-2)
    assert (moving["link"], words(moving)) == (before["link"], words(before))
    assert optimum(session.edit("epsilon", 5)) == close(brute_force(*PAPER, 5, "kl"))


def test_a_request_applies_to_the_link_on_screen_and_not_to_the_workers_last(session):
    session.open("explorer", {"example": "party"})
    request = {"kind": "edit", "name": "budget", "sent": "2", "moving": False}
    view = session.answer(request | {"page": "explorer", "link": {"eps": "7"}})
    assert optimum(view) == close(brute_force(*PAPER, 7, "kl", 2))


def test_the_slow_parts_come_in_turns_and_outlast_a_change_of_epsilon(session, monkeypatch):
    monkeypatch.setattr(session_module, "_FIRST_SECONDS", 0)
    monkeypatch.setattr(session_module, "_TURN_SECONDS", 0)
    view, shares = session.open("explorer", {}), []
    assert "being computed" in named(view, "plot-curve")["data"]["caption"]
    while not view["isComplete"]:
        if len(shares) == 50:
            view = session.edit("epsilon", 3)
        answer = session.answer({"kind": "complete", "page": "explorer", "link": view["link"]})
        shares.append(answer.get("progress", {}).get("share"))
        view = answer if "main" in answer else view
    assert shares[:100] == sorted(shares[:100])
    assert view == Session(LocalCache()).open("explorer", {"eps": "3"}, complete=True)
    for epsilon in (0, 0.1, 2.7, 9.9):  # these now come from the curve
        found = optimum(session.edit("epsilon", epsilon, moving=True))
        assert found == pytest.approx(brute_force(*PAPER, epsilon, "kl"), rel=1e-9, abs=1e-15)


def test_a_typed_f_that_fails_leaves_the_controls_to_mend_it(session):
    view = session.open("explorer", {"f": "f:(t-1)^2-(t-1)^4/6", "eps": "5"})
    assert "convex" in words(view)
    view = session.edit("objective", "kl")
    assert optimum(view) == close(brute_force(*PAPER, 5, "kl"))


def test_too_many_answers_are_refused_in_a_link_and_in_a_control(session):
    family = {"family": "zipf", "k": "1001", "theta0": "1", "theta1": "2"}
    assert "1,001 answers needs the full app" in session.open("explorer", family)["faults"][0]
    session.open("explorer", family | {"k": "4"})
    (size,) = (
        name
        for name, part in session.controls.items()
        if "answers k" in vars(part).get("label", "")
    )
    sent = "5000" if named(session.show(), size)["kind"] == "box" else 5000
    assert "needs the full app" in session.edit(size, sent)["refusal"]


def test_a_file_that_is_refused_loses_nothing_and_back_keeps_a_files_name(session):
    session.open("explorer", {})
    read = session.read([("tea.csv", b"answer,a,b\nyes,700,200\nno,300,800\n")])
    refused = session.read([("empty.csv", b"")])
    assert (refused["link"], "empty.csv" in words(refused)) == (read["link"], True)
    session.edit("pills", "party")
    assert "tea.csv" in words(session.open("explorer", read["link"]))


def test_each_solved_move_leads_where_the_worker_would(monkeypatch):
    monkeypatch.setattr(solved, "EPSILONS", [1.0, 2.0, 8.0])
    keys = [solved.key_of(*place) for place in solved.places()]
    assert len(set(keys)) == len(keys)
    early, late = solved.series("explorer", {"f": "tv", "ell": "3"}, keys)
    assert [epsilon for epsilon, _ in early["views"] + late["views"]] == [1, 2, 8]
    assert optimum(patched(None, late["views"][0][1])) == close(brute_force(*PAPER, 8, "tv", 3))
    moves = early["moves"]
    assert moves["pills"]["party"] == {"example": "party", "f": "tv", "ell": "3"}
    assert moves["budget"][""] == {"example": "paper", "f": "tv"}
    assert {link["f"] for link in moves["objective"].values()} == set(CHOICES["f"])
    assert moves.keys() == {"pills", "budget", "objective"}


def test_the_site_has_a_module_for_each_live_part(session):
    places = [("explorer", {}), *(("learn", {"step": str(step)}) for step in range(1, 11))]
    modules = {node.get("module") for place in places for node in nodes_in(session.open(*place))}
    for module in modules - {None}:
        assert f'import {{ mount as {module} }} from "./{module}.js"' in asset("live-parts.js")


@pytest.mark.parametrize("page", PAGES)
def test_each_path_of_the_app_says_what_it_is_and_how_to_run_it(page):
    text = elsewhere_page(page, "https://example.org/spr", has_solver=False)
    for part in (PAGES[page], "spr-dashboard", 'href="https://example.org/spr"', 'role="alert"'):
        assert part in text
    assert ("--with-solver" in text) == (page in ("learn", "exercises"))


MARKED = b'<meta name="generator" content="spr-export 0">'
EARLIER = {"index.html": MARKED, "learn/index.html": MARKED, "packs/plotly.js": b"old"}
LATER = {"index.html": b"new", "learn/index.html": b"new", "packs/plotly-1.js": b"new"}


def contents(root):
    return {x.relative_to(root).as_posix(): x.read_bytes() for x in root.rglob("*") if x.is_file()}


def test_a_new_site_replaces_the_old_one_and_nothing_else(tmp_path):
    own = {"CNAME": b"example.org", "learn/notes.txt": b"mine"}
    folder.install(EARLIER, tmp_path)
    for name, content in own.items():
        (tmp_path / name).write_bytes(content)
    folder.install(LATER, tmp_path)
    assert contents(tmp_path) == LATER | own


@pytest.mark.parametrize(
    ("method", "call"), [("write_bytes", 2), *(("rename", n) for n in range(6))]
)
def test_a_failure_at_any_point_leaves_the_earlier_site_whole(tmp_path, monkeypatch, method, call):
    folder.install(EARLIER, tmp_path)
    real, calls = getattr(Path, method), iter(range(100))

    def failing(*arguments):
        if next(calls) == call:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*arguments)

    monkeypatch.setattr(Path, method, failing)
    with pytest.raises(OSError, match="No space"):
        folder.install(LATER, tmp_path)
    assert contents(tmp_path) == EARLIER


@pytest.mark.parametrize("name", ["data/index.html", "packs/mine.js"])
def test_somebodys_own_file_is_never_replaced(tmp_path, name):
    (tmp_path / name).parent.mkdir()
    (tmp_path / name).write_text("mine")
    with pytest.raises(SystemExit, match="was not written by spr-export"):
        export([str(tmp_path)])


@pytest.fixture
def registry(tmp_path, monkeypatch):
    """Pin one small file, whose download is a line of Python."""

    def pin_to(code):
        sha256 = hashlib.sha256(b"right").hexdigest()
        pin = replace(archives.PYODIDE, sha256=sha256, command=(sys.executable, "-c", code))
        monkeypatch.setattr(archives, "PINS", (pin,))
        return pin

    monkeypatch.setattr(archives, "cache_folder", lambda: tmp_path / "cache")
    return pin_to


def writes(text):
    return f"open({archives.PYODIDE.file!r}, 'w').write({text!r})"


@pytest.mark.parametrize(
    ("code", "cause"), [("exit('no route')", "no route"), (writes("wrong"), "SHA-256")]
)
def test_a_failed_download_is_named_and_leaves_the_earlier_site(tmp_path, registry, code, cause):
    registry(code)
    folder.install(EARLIER, tmp_path / "site")
    with pytest.raises(SystemExit, match=f"(?s)could not be downloaded.*{cause}.*--solver-from"):
        export([str(tmp_path / "site"), "--with-solver"])
    assert (contents(tmp_path / "site"), contents(tmp_path / "cache")) == (EARLIER, {})


def test_a_download_is_made_once_and_a_folder_needs_none(tmp_path, registry):
    registry(writes("right"))
    (path,) = archives.gather().values()
    pin = registry("exit('there is no network')")
    assert archives.gather() == archives.gather(tmp_path / "cache") == {pin: path}
    path.write_text("changed")
    with pytest.raises(InputError, match="is damaged"):
        archives.gather(tmp_path / "cache")
    registry(writes("right"))
    archives.gather()
    assert path.read_text() == "right"


@pytest.mark.parametrize("has_npm", [True, False])
def test_make_adds_the_solver_where_there_is_npm(tool, tmp_path, has_npm):
    if has_npm:
        (tmp_path / "npm").symlink_to(sys.executable)
    command = [tool("make"), "--dry-run", "site"]
    planned = subprocess.check_output(command, cwd=ROOT, env={"PATH": str(tmp_path)}, text=True)
    assert ("--with-solver" in planned, "no solver" in planned) == (has_npm, not has_npm)
