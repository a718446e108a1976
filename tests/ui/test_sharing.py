import csv
import gzip
import io
import json
import subprocess
import sys
from urllib.parse import parse_qsl

import numpy as np
import pytest

from spr_core import InputError, solve
from spr_core.model.hypotheses import Caution, make_hypotheses
from spr_core.objectives.catalogue import parse_objective
from spr_core.saving.container import is_saved
from spr_core.saving.tables import block_table, matrix_table, to_csv
from spr_ui.pictures.script import reproduction_script
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.family import FamilyChoice
from spr_ui.state.link import open_link, query, write_link
from spr_ui.state.saved import read_scenario, write_mechanism, write_scenario
from tests.oracle import PAPER, ROOT, brute_force, close
from tests.ui.driving import HOSTILE

LABELS = [*HOSTILE, "", " é+%&#=1 ", "007", "a\rb"]


def awkward(size=12):
    p0, p1 = np.exp(np.random.default_rng(0).normal(size=(2, size)) * 25)
    labels = [*LABELS, *(f"x{n}" for n in range(size - len(LABELS)))]
    pair = make_hypotheses(p0, p1, labels, ("<i>", '"""'), ["plain", Caution("doubt")])
    return AppScenario(Data(pair, "title"), 1 / 3, 4, parse_objective("renyi:0.1"))


def facts(scenario):
    pair = scenario.pair
    weights = pair.weights0.tobytes(), pair.weights1.tobytes()
    return (
        list(pair.labels),
        pair.names,
        weights,
        scenario.epsilon,
        scenario.budget,
        scenario.objective,
        scenario.tolerance,
    )


def reopen(text):
    return open_link(dict(parse_qsl(text, keep_blank_values=True)))


@pytest.mark.parametrize(
    "scenario",
    [
        AppScenario(),
        AppScenario(tolerance=1 / 30),
        awkward(),
        AppScenario(FamilyChoice.starting("dirichlet", 5000).data()),
    ],
)
def test_a_link_reopens_the_same_scenario(scenario):
    parameters = write_link(scenario)
    reopened, problems = reopen(query(parameters))
    assert (facts(reopened), problems) == (facts(scenario), [])
    assert {"eps", "f"} < set(parameters)


@pytest.mark.parametrize(
    ("link", "p0"),
    [
        ("p0=4,9,22,47,18&p1=25,49,13,10,3&eps=2&ell=3&f=kl", PAPER[0]),
        ("p0=1e+2,3e2&p1=1,1&utm_source=mail", [0.25, 0.75]),
        ("example=drinking", np.array([94, 51, 45, 14, 4]) / 208),
        ("family=binomial&k=3&theta0=0.5&theta1=0.1", [0.25, 0.5, 0.25]),
        ("family=poisson&k=3&theta0=2&theta1=1", [0.2, 0.4, 0.4]),
        ("family=zipf&k=2&theta0=1&theta1=0", [2 / 3, 1 / 3]),
        (
            "family=normal&k=2&theta0=0,0.5&theta1=1,1",
            [0.341344746 / 0.477249868, 0.135905122 / 0.477249868],
        ),
        (
            "family=dirichlet&k=3&theta0=1,7&theta1=1,1",
            np.random.RandomState(7).dirichlet([1, 1, 1]),
        ),
    ],
)
def test_released_links_keep_their_meaning(link, p0):
    scenario, problems = reopen(link)
    assert (scenario.pair.p0, problems) == (close(p0, 1e-8), [])


@pytest.mark.parametrize(
    ("link", "name"),
    [
        *((f"eps={bad}", "“eps”") for bad in ("51", "nan", "", "1_0")),
        *((f"ell={bad}", "“ell”") for bad in ("0", "2.5", "1e999")),
        *((f"tol={bad}", "“tol”") for bad in ("-0.1", "2", "x")),
        ("f=klx", "“f”"),
        ("p0=1,2", "“p1” is missing"),
        ("p0=1,-2&p1=1,2", "“p0”"),
        ("p0=1,2&p1=1", "“p1”"),
        ("p0=1,2&p1=1,2&labels=a", "“labels”"),
        ("p0=1,2&p1=1,2&labels=a,a", "“labels”"),
        ('p0=1,2&p1=1,2&labels="a,b', "“labels”"),
        ("example=x", "“example”"),
        ("example=paper&p0=1", "together"),
        ("family=zipf&k=1e7&theta0=1&theta1=1", "“k”"),
        ("family=zipf&k=5&theta0=1&theta1=9", "“theta1”"),
        ("unsaved=1f&eps=3", "did not survive the reload"),
        ("p0=" + "1," * 2000, "limit of 4,000"),
    ],
    ids=lambda text: text[:30],
)
def test_a_damaged_link_names_its_fault(link, name):
    (problem,) = reopen(link)[1]
    assert name in problem


def test_large_hypotheses_travel_as_a_file_bit_for_bit():
    scenario = awkward(3000)
    assert "unsaved" in write_link(scenario)
    best = solve(scenario.pair.weights0, scenario.pair.weights1, 1 / 3, "renyi:0.1", 4)
    for data in (write_scenario(scenario), write_mechanism(scenario, best)):
        assert is_saved(data)
        reopened = read_scenario(data)
        assert facts(reopened) == facts(scenario)
        assert (reopened.pair.notes, reopened.pair.warnings) == (("plain", "doubt"), ("doubt",))


@pytest.mark.slow
def test_the_largest_scenario_fits_the_limit_on_uploads():
    scenario = AppScenario(FamilyChoice.starting("dirichlet", 10**6).data())
    data = write_scenario(scenario)
    assert len(data) < 50 * 2**20 < len(gzip.decompress(data))
    assert is_saved(data)
    assert facts(read_scenario(data)) == facts(scenario)
    with pytest.raises(InputError, match="250 MB"):
        read_scenario(gzip.compress(bytes(251 * 2**20), 1))


@pytest.mark.parametrize("name", ["scenario-1.json", "mechanism-1.json"])
def test_a_file_of_each_released_version_opens(name):
    scenario = read_scenario((ROOT / "tests" / "samples" / name).read_bytes())
    assert scenario.pair.labels == ("very low", "low", "medium", "high", "very high")
    assert (scenario.pair.totals, scenario.pair.names) == ((208, 187), ("girls", "boys"))
    assert (scenario.epsilon, scenario.budget, str(scenario.objective)) == (5, 4, "renyi:2")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 4}, "version 4"),
        ({"version": 2}, "no “tolerance”"),
        ({"p0": [1, "2"]}, "“p0”"),
        ({"epsilon": 99}, "99"),
        ({"labels": 3}, "“labels”"),
    ],
)
def test_a_damaged_file_names_its_fault(change, cause):
    with pytest.raises(InputError, match=cause):
        read_scenario(json.dumps(json.loads(write_scenario(AppScenario())) | change).encode())


@pytest.mark.parametrize("size", [12, 2500])
@pytest.mark.slow
def test_the_script_reproduces_the_result(tmp_path, size):
    scenario = awkward(size)
    problem = scenario.pair.weights0, scenario.pair.weights1, 1 / 3, "renyi:0.1", 4
    (tmp_path / "script.py").write_text(reproduction_script(scenario), "ascii")
    code = f"import runpy; runpy.run_path({str(tmp_path / 'script.py')!r})"
    output = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert float(output.split()[1]) == close(
        brute_force(*problem) if size == 12 else solve(*problem).value
    )
    assert all(ascii(label) in output for label in LABELS)


def test_tables_keep_every_digit_and_run_no_formula():
    pair = make_hypotheses([1, 2, 3, 4, 5], [5, 1, 3, 2, 0], ["=1+1", "@x", "-5", "+cmd", 'a"\nb'])
    best = solve(pair.p0, pair.p1, 4)
    _, *rows = csv.reader(io.StringIO(to_csv(matrix_table(pair, best)).decode("utf-8-sig")))
    assert [row[0] for row in rows] == ["'=1+1", "'@x", "-5", "'+cmd", 'a"\nb']
    assert [list(map(float, row[1:])) for row in rows] == best.matrix.tolist()
    table = block_table(pair, best)
    assert table["answer"] == ["=1+1", "-5", "@x", "+cmd", 'a"\nb']
    assert table["block"].tolist() == (best.block_of[[0, 2, 1, 3, 4]] + 1).tolist()
