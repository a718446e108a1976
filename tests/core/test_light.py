"""The library loads only what a name needs, and takes no setting from the environment."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import spr_core

ROOT = Path(__file__).parents[2]
SOLVE = """
import io, sys, spr_core
spr_core.solve([1, 2, 3], [3, 2, 2], 2)
heavy = ("scipy", "pandas", "numba", "pyarrow", "spr_core.reading")
assert not [name for name in sys.modules if name.startswith(heavy)]
spr_core.save_scenario(spr_core.Scenario(spr_core.example("party"), 9), file := io.BytesIO())
assert len(spr_core.load_scenario(file).hypotheses.labels) == 7
"""
WITHOUT = "import sys; sys.modules |= dict.fromkeys('scipy pandas numba pyarrow plotly'.split())"
WORK = """
import io, json
import spr_core as spr
from spr_core.datasets.families import FAMILIES, family_pair
from spr_core.reading.counting.measurements import needs_bins
from spr_core.saving import latex, tables
from spr_core.studies.bootstrap import chance_optima
from spr_core.objectives.catalogue import parse_objective

party = spr.example("party")
pair = party.weights0, party.weights1
objectives = "kl reverse-kl hellinger chi2 js renyi:2 tv hockey-stick:1.5 lr:2 chernoff".split()
objectives += ["fisher:0.5", "f:(t-1)^2/(t+1)"]
numbers = [spr.solve(*pair, 3, objective).value for objective in objectives]
numbers += [*spr.breakpoints(*pair, up_to=4), *spr.baseline_curve(*pair, [1], "binary")]
numbers += [*chance_optima(party, 2, parse_objective("kl"), None, 2, 0), needs_bins(party)]
for name, family in FAMILIES.items():
    members = family_pair(name, 420, *zip(*(each.start for each in family.parameters)))
    numbers.append(spr.solve(members.p0, members.p1, 2).value)
for epsilon in (0.5, 4):
    best = spr.Scenario(party, epsilon).solve()
    numbers.append(spr.study_size(best.m0, best.m1))
spr.joint_range(*pair, 2)
spr.save_mechanism(best, file := io.BytesIO())
numbers.append(spr.load_mechanism(file).value)
texts = [tables.to_csv(tables.matrix_table(party, best)).decode()]
texts.append(latex.latex_fragment(party, best))
"""


def run(code, **settings):
    command, environment = [sys.executable, "-c", code], os.environ | settings
    done = subprocess.run(
        command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_solving_loads_nothing_heavy_and_ignores_a_hosts_settings():
    run(SOLVE, SPR_MEMORY_MB="256", SPR_MAX_SYMBOLS="3", SPR_MAX_EPSILON="1")


def test_what_the_pictures_call_needs_only_numpy():
    alone = json.loads(run(f"{WITHOUT}\n{WORK}\nprint(json.dumps([numbers, texts]))"))
    exec(WORK, here := {})
    assert alone == [pytest.approx(here["numbers"], rel=1e-13), here["texts"]]


def test_each_public_name_is_the_one_that_type_checkers_see():
    source = Path(spr_core.__file__).read_text("utf-8")
    exec(source.replace("if TYPE_CHECKING:", "if True:"), checked := {})
    assert sorted(spr_core._HOMES) == sorted(spr_core.__all__)
    assert all(getattr(spr_core, name) is checked[name] for name in spr_core.__all__)
    assert set(spr_core.__all__) <= set(dir(spr_core))
    assert not hasattr(spr_core, "solver")
