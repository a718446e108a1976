"""The project's Python in Pyodide, from the files that a site carries, in Chromium."""

import json
import math
import re
import zipfile

import pytest

from benchmarks.file_host import file_host
from spr_core.datasets.examples import EXAMPLES
from spr_ui.export.site import archives, bytecode, packing
from tests.browser import touring
from tests.oracle import ROOT, cases_in

START = """async () => {
    const python = await (await import("./pyodide.mjs")).loadPyodide();
    for (const name of ["numpy.zip", "project.zip", "tests.zip"]) {
        python.unpackArchive(await (await fetch(name)).arrayBuffer(), "zip");
    }
    python.runPython("import warnings; warnings.simplefilter('error', RuntimeWarning)");
    window.run = python.pyimport("tests.browser.touring").run;
}"""
TEST_FILES = "browser/touring.py", "ui/own_data.py", "core/reading/inputs/*", "samples/*.json"
OWN = {"p0": "30,0,12,7,51", "p1": "4,9,40,7,2", "labels": "no,rarely,often,daily,refused"}
BINS = {"p0": "60,30,10,50", "p1": "10,30,90,1", "labels": "1 to 3,4 to 6,7 to 9,refused"}
OBJECTIVES = "reverse-kl js tv hockey-stick:1.5 lr:2 renyi:0.5 chernoff fisher:0.3 f:(t-1)^2"
FAMILIES = [
    ("binomial", 12, "0.3", "0.6"),
    ("poisson", 12, "4", "9"),
    ("zipf", 8, "1", "2"),
    ("normal", 8, "0.4,0.1", "0.6,0.2"),
    ("gaussian", 12, "170,8", "176,9"),
    ("exponential", 10, "1", "2"),
    ("lognormal", 10, "1,0.5", "2,0.7"),
    ("dirichlet", 30, "1,0", "1,1"),
]
NUMBER = re.compile(r"(-?\d+\.\d{6,}(?:e-?\d+)?)")


@pytest.fixture(scope="module")
def pyodide(browser, tool, tmp_path_factory):
    """Return a function that calls one of touring.py in the browser."""
    tool("npm")
    folder = tmp_path_factory.mktemp("runtime")
    for name, content in packing.runtime_files(archives.gather()).items():
        (folder / name).write_bytes(content)
    with zipfile.ZipFile(folder / "tests.zip", "w") as archive:
        for path in (path for pattern in TEST_FILES for path in ROOT.glob(f"tests/{pattern}")):
            archive.write(path, path.relative_to(ROOT))
    with file_host(folder) as host, browser.new_page() as page:
        page.goto(host.url)
        page.evaluate(START)

        def call(name, given):
            text = page.evaluate("([name, text]) => run(name, text)", [name, json.dumps(given)])
            return json.loads(text)

        with zipfile.ZipFile(folder / "python_stdlib.zip") as library:
            call.library = set(library.namelist())
        yield call


def leaves(value, path=""):
    """Yield each number and text. A number written in full may differ in its last digits."""
    if isinstance(value, dict | list):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(part, f"{path}/{key}")
    elif isinstance(value, str):
        for at, piece in enumerate(NUMBER.split(value)):
            yield f"{path}:{at}", float(piece) if at % 2 else piece
    else:
        yield path, value


def is_close(first, second):
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-6, abs_tol=1e-9)
    return first == second


def agree(pyodide, name, given):
    there = dict(leaves(pyodide(name, given)))
    here = dict(leaves(json.loads(touring.run(name, json.dumps(given)))))
    assert there.keys() == here.keys()
    unequal = [(path, x, there[path]) for path, x in here.items() if not is_close(x, there[path])]
    assert unequal[:20] == []
    return len(here)


def test_the_library_starts_from_bytecode_and_a_build_needs_no_node(pyodide, monkeypatch):
    assert {"asyncio/base_events.pyc", "encodings/cp1250.py"} <= pyodide.library
    monkeypatch.setattr("shutil.which", lambda _: None)
    assert bytecode.compiled_library({}) == {}


def test_every_reference_optimum(pyodide):
    cases = cases_in("optima.jsonl")
    expected = [case["value"] for case in cases]
    assert pyodide("optima", cases) == pytest.approx(expected, rel=1e-8, abs=0)


def test_every_reference_breakpoint(pyodide):
    cases = cases_in("breakpoints.jsonl")
    for case, found in zip(cases, pyodide("breakpoints", cases), strict=True):
        assert found == pytest.approx(case["epsilons"], abs=1e-9)


def test_the_browser_draws_what_the_app_and_the_solved_views_do(pyodide):
    links = [
        *({"example": name, "eps": "4.5"} for name in EXAMPLES),
        *(OWN | {"f": objective, "ell": "3"} for objective in OBJECTIVES.split()),
        *(
            dict(zip(("family", "k", "theta0", "theta1"), map(str, x), strict=True))
            for x in FAMILIES
        ),
        BINS | {"tol": "0.05", "pin": "eps=1&f=kl"},
        {"eps": "0"},
        {"eps": "50", "f": "f:t^3-t^4"},
    ]
    steps = [("learn", {"step": str(step)}) for step in range(1, 11)]
    places = [*(("explorer", link) for link in links), *steps, ("exercises", {"sheet": "key"})]
    assert agree(pyodide, "views", places) > 10_000


def test_each_control_and_each_download_does_what_the_apps_does(pyodide):
    steps = [("learn", {"step": str(step)}) for step in range(1, 11)]
    assert agree(pyodide, "gestures", [("explorer", OWN), *steps]) > 10_000
    assert agree(pyodide, "downloads", OWN) > 100


def test_each_fixture_is_read_as_it_is_outside_the_browser(pyodide):
    assert agree(pyodide, "readings", None) > 1_000
