"""The pictures need NumPy and nothing else, so that a browser can compute them."""

import json
import subprocess
import sys

import pytest

from spr_core.datasets.families import FAMILIES
from spr_ui.state.family import FamilyChoice
from tests.oracle import PAPER, ROOT, brute_force

LINKS = [
    {"eps": "5"},
    {"example": "party", "f": "f:(t-1)^2/(t+1)", "tol": "0.01", "pin": "eps=1&f=chernoff"},
    {"p0": "30,20,10,1", "p1": "10,20,30,0", "variable": "age", "edges": "0,1,2,3,4"},
    *(FamilyChoice.starting(name, 20).recipe for name in FAMILIES),
]
WORK = """
import json, sys
sys.modules |= dict.fromkeys("scipy pandas numba pyarrow plotly streamlit".split())
from spr_core.saving.tables import to_csv
from spr_ui.pictures import parts
from spr_ui.pictures.board import download_parts
from spr_ui.pictures.calculation import calculation_parts
from spr_ui.pictures.explorer import draw_picture
from spr_ui.pictures.results import Results
from spr_ui.state.address import read_values
from tests.state.pictures import CACHE, picture

pages = [("explorer", link) for link in json.loads(sys.argv[1])]
pages += [("learn", {"step": str(step)}) for step in range(1, 11)]
pages += [("exercises", {"sheet": "key"})]
found = []
for page, link in pages:
    values, faults = read_values(page, link)
    assert not faults, faults
    drawn, results = list(parts.flatten(picture(values))), Results(values.scenario, CACHE)
    if page == "explorer":
        drawn += [*download_parts(results), *calculation_parts(results)]
        found.append(draw_picture(results, complete=len(found) < 1)["figures"]["figures"][2][3])
    assert any(isinstance(part, parts.Heading | parts.Live) for part in drawn)
    assert all(part.make() for part in drawn if isinstance(part, parts.Download))
    assert all(to_csv(part.chart.numbers()) for part in drawn if isinstance(part, parts.Plot))
print(json.dumps(found))
"""


def test_the_explorer_the_lesson_and_the_exercises_compute_with_numpy_alone():
    command = [sys.executable, "-c", WORK, json.dumps(LINKS)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    optima = list(map(float, json.loads(done.stdout)))
    assert optima[0] == pytest.approx(brute_force(*PAPER, 5, "kl"), 1e-5)
    assert len(optima) == len(LINKS)
    assert min(optima) > 0
