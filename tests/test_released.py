"""What a release offered goes on working.

`samples/interface-*.json` was written by running that release, and is never edited.
"""

import inspect
import json
import re
import tomllib
from dataclasses import asdict
from functools import reduce
from importlib import import_module
from urllib.parse import parse_qsl

import pytest

import spr_core
from spr_core.saving.device import report_header
from spr_ui.limits import read_limits
from spr_ui.state.link import open_link
from tests.oracle import PAPER, ROOT, close
from tests.ui.driving import open_app, words

RELEASES = [
    json.loads(path.read_text("utf-8"))
    for path in sorted((ROOT / "tests" / "samples").glob("interface-*.json"))
]
REPORTS = [0.7, 0.3], [0.3, 0.7]


def released(part):
    return [item for release in RELEASES for item in release[part].items()]


@pytest.mark.parametrize(("name", "before"), released("signatures"))
def test_each_call_takes_its_released_arguments(name, before):
    assert name.partition(".")[0] in spr_core.__all__
    parameters = inspect.signature(reduce(getattr, name.split("."), spr_core)).parameters.values()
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
        "Mechanism": lambda: spr_core.solve(*PAPER, 1),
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


def test_the_limits_the_make_targets_and_the_command():
    for name, most in released("limits"):
        field = name.removeprefix("SPR_MAX_").lower()
        assert [asdict(read_limits({name: str(n)}))[field] for n in (1, most)] == [1, most]
    targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE)
    assert {target for release in RELEASES for target in release["make"]} <= set(targets)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    module, _, function = project["scripts"]["spr-dashboard"].partition(":")
    assert callable(getattr(import_module(module), function))
