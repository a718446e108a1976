"""What a release offered goes on working.

`samples/interface-*.json` and `samples/saved-by-*` were written by running that release, and are
never edited.
"""

import inspect
import json
import re
import sqlite3
import tomllib
from contextlib import closing
from dataclasses import asdict
from datetime import date
from functools import reduce
from importlib import import_module
from urllib.parse import parse_qsl

import pytest

import spr_core
import spr_ui.charts
from spr_core.saving.device import report_header
from spr_core.saving.tallies_file import read_tallies, study_fields, write_tallies
from spr_ui.limits import read_limits
from spr_ui.polls.database import Database
from spr_ui.polls.store import Store
from spr_ui.state.link import open_link
from tests.oracle import PAPER, ROOT, close
from tests.ui.driving import heading, open_app, words

RELEASES = [
    json.loads(path.read_text("utf-8"))
    for path in sorted((ROOT / "tests" / "samples").glob("interface-*.json"))
]
SAVED = ROOT / "tests" / "samples" / "saved-by-0.3.0"
REPORTS = [0.7, 0.3], [0.3, 0.7]


def released(part):
    return [item for release in RELEASES for item in release.get(part, {}).items()]


@pytest.mark.parametrize(("name", "before"), released("signatures") + released("charts"))
def test_each_call_takes_its_released_arguments(name, before):
    package = spr_ui.charts if name in dict(released("charts")) else spr_core
    assert name.partition(".")[0] in package.__all__
    parameters = inspect.signature(reduce(getattr, name.split("."), package)).parameters.values()
    now = [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
    ]
    by_position = [p for p in before if p[1] != "KEYWORD_ONLY"]
    assert now[: len(by_position)] == by_position
    assert [p for p in before if p not in now] == []
    assert [p for p in now if p not in before and p[2] is None] == []


@pytest.mark.parametrize(("name", "attributes"), released("attributes"))
def test_each_result_has_its_released_attributes(name, attributes):
    result = {
        "Audit": lambda: spr_core.audit([[0.6, 0.4], [0.4, 0.6]], [1, 2], [2, 1]),
        "Hypotheses": lambda: spr_core.example("paper"),
        "JointRange": lambda: spr_core.joint_range(*PAPER, 1),
        "Mechanism": lambda: spr_core.load_mechanism(SAVED / "mechanism.json"),
        "SetMechanism": lambda: spr_core.solve_many([[1, 2, 3], [3, 2, 1], [1, 3, 1]], 1),
        "Study": lambda: spr_core.plan(*PAPER, 1),
        "Decision": lambda: spr_core.decide(*REPORTS, [5, 5]),
        "SequentialDecision": lambda: spr_core.decide_in_sequence(*REPORTS, [0, 1]),
        "Comparison": lambda: spr_core.compare_groups(*REPORTS, [5, 5], [2, 8]),
        "ShareEstimate": lambda: spr_core.estimate_share(*REPORTS, [5, 5]),
        "Scenario": lambda: spr_core.Scenario(spr_core.example("paper"), 1),
    }[name]()
    assert isinstance(result, getattr(spr_core, name))
    assert [each for each in attributes if not hasattr(result, each)] == []


def test_what_caught_an_error_still_does():
    assert issubclass(spr_core.TimeLimitError, spr_core.InputError)
    assert issubclass(spr_core.InputError, ValueError)


@pytest.mark.parametrize(("link", "before"), released("links"))
def test_each_link_gives_the_same_mechanism_and_fingerprint(link, before):
    scenario, problems = open_link(dict(parse_qsl(link)))
    pair, settings = scenario.pair, (str(scenario.objective), scenario.budget, scenario.tolerance)
    best = spr_core.solve(pair.weights0, pair.weights1, scenario.epsilon, *settings)
    assert problems == []
    assert before == {
        "value": close(best.value, 1e-12),
        "outputs": best.outputs,
        "header": report_header(best),
        "names": list(pair.names),
        "labels": list(pair.labels[:5]),
    }


@pytest.mark.parametrize("page", [page for release in RELEASES for page in release["pages"]])
def test_each_page_opens_a_link_and_names_a_fault_in_one(page):
    assert words(open_app(page, "example=party&eps=3&ell=2&f=js"))
    assert "“ell”" in words(open_app(page, "ell=0", errors=True))


@pytest.mark.parametrize(("link", "before"), released("headings"))
def test_each_link_to_a_page_opens_with_no_fault_and_the_same_answer(link, before):
    """A page whose first screen has been redesigned has no heading in the sample."""
    app = open_app(*link.split("?"))
    assert before in (None, heading(app).replace("\\", ""))


def test_the_files_that_a_release_saved_open_whole():
    scenario = spr_core.load_scenario(SAVED / "scenario.json")
    pair, saved = scenario.hypotheses, json.loads((SAVED / "mechanism.json").read_bytes())
    assert (pair.names, pair.weights1.tolist()) == (("früh", "spät"), [10, 30, 50, 90])
    assert (pair.axis.name, pair.axis.edges.tolist()) == ("age", [18, 25, 40, 65, 100])
    assert (scenario.title, scenario.max_outputs, scenario.tolerance) == ("Ages", 3, 0.01)
    for best in (scenario.solve(), spr_core.load_mechanism(SAVED / "mechanism.json")):
        assert (best.value, best.block_of.tolist()) == (close(saved["value"]), saved["block_of"])
        assert report_header(best) == (SAVED / "reports.csv").read_text("utf-8").split()[0]
    tallies = (SAVED / "tallies.json").read_bytes()
    assert json.loads(write_tallies(read_tallies(tallies))) == json.loads(tallies)


def test_a_poll_that_a_release_stored_opens_whole(tmp_path):
    dump = (SAVED / "poll.sqlite.sql").read_text("utf-8")
    with closing(sqlite3.connect(tmp_path / "polls")) as connection:
        connection.executescript(dump)
    store = Store(Database(str(tmp_path / "polls")), today=lambda: date(2027, 1, 1))
    poll = store.find(re.search(r"key: (\w+)", dump)[1])
    assert (poll.codes, poll.counts) == (("K59S7MP", "T8QS38H"), ((1, 0), (0, 2)))
    study = read_tallies((SAVED / "tallies.json").read_bytes()).study
    assert study_fields(poll.study) == study_fields(study)


def test_the_limits_the_make_targets_and_the_command():
    for name, most in released("limits"):
        field = name.removeprefix("SPR_MAX_").lower()
        assert [asdict(read_limits({name: str(n)}))[field] for n in (1, most)] == [1, most]
    targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE)
    assert {target for release in RELEASES for target in release["make"]} <= set(targets)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    module, _, function = project["scripts"]["spr-dashboard"].partition(":")
    assert callable(getattr(import_module(module), function))
