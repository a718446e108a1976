"""Bins with survey weights, heavy values and top-coded labels."""

import io

import numpy as np
import pytest

from spr_core import Hypotheses, Scenario, put_in_bins, read_distribution, solve
from spr_core.objectives.catalogue import parse_objective
from spr_core.reading.adjust import NumberLine, with_variable_of
from spr_core.reading.equal_mass import equal_mass_starts
from spr_core.reading.round_bins import round_bins, without_bins
from spr_core.studies.bootstrap import chance_optima
from tests.core.reading.files import csv_of, read, weights

BY_ARM = {"category": "age", "group": "arm", "count": 2, "p0": "a", "p1": "b"}


def survey(rng, size=600, name="w", scale=1.0, digits=3, ages=0):
    """Return people whose age has nothing to do with their arm."""
    columns = (
        rng.uniform(18, 90, size).round(ages),
        rng.choice(["a", "b"], size),
        (scale * rng.lognormal(0, 0.6, size)).round(digits),
    )
    return [["age", "arm", name], *zip(*(column.tolist() for column in columns), strict=True)]


@pytest.mark.parametrize(
    "kind", [{}, {"name": "perwt", "scale": 2000, "digits": 0}, {"ages": 4}], ids=str
)
def test_survey_weights_give_the_effective_size_and_keep_the_warning(kind):
    rows = survey(np.random.default_rng(0), **kind)
    pair = read(csv_of(rows), **BY_ARM)
    sides = [[weight for _, arm, weight in rows[1:] if arm == name] for name in "ab"]
    expected = [sum(side) ** 2 / sum(w * w for w in side) for side in sides]
    assert pair.effective_sizes == pytest.approx(expected)
    assert any("need bins" in warning for warning in pair.warnings)
    assert put_in_bins(pair, 4).effective_sizes == pair.effective_sizes


def test_a_file_of_one_weighted_sample_is_warned_of_too():
    rows = [(age, weight) for age, _, weight in survey(np.random.default_rng(0), 300, "wgt")]
    with pytest.warns(UserWarning, match="need bins"):
        read_distribution(io.BytesIO(csv_of(rows).encode()), "age", "wgt")


@pytest.mark.parametrize(("name", "step"), [("weight", 0.001), ("n", 1), ("p", 0.001), ("x", 3)])
def test_the_cells_of_a_cross_table_are_no_weighted_people(name, step):
    cells = [[age, arm, step * (age + ord(arm))] for age in range(18, 60) for arm in "ab"]
    assert read(csv_of([["age", "arm", name], *cells]), **BY_ARM).effective_sizes is None


def test_chance_with_survey_weights_is_what_fresh_surveys_give():
    rng = np.random.default_rng(1)
    pairs = [read(csv_of(survey(rng, 1000)), **BY_ARM) for _ in range(8)]
    found = np.mean([solve(pair.weights0, pair.weights1, 2).value for pair in pairs])
    by_chance = chance_optima(pairs[0], 2, parse_objective("kl"), None, 10).mean()
    assert by_chance == pytest.approx(found, rel=0.2)


@pytest.mark.parametrize("heavy", [0, 37, 100])
@pytest.mark.parametrize("offset", [0, 0.00777])
def test_a_heavy_value_takes_one_bin_and_the_rest_share_the_others(heavy, offset):
    labels = [f"{value / 10 + offset:.5f}" for value in range(101)]
    mass = np.where(np.arange(101) == heavy, 900.0, 1.0)
    pair = Hypotheses(labels, mass, mass)
    for binned in put_in_bins(pair, 10, True), round_bins(NumberLine.of(pair), 10, True, "x"):
        *light, most = sorted(binned.weights0.tolist())
        assert (most, len(light)) == (900, 9)
        assert 5 <= light[0] <= light[-1] <= 20


def test_equal_mass_never_makes_more_bins_than_asked_and_splits_what_it_can():
    rng = np.random.default_rng(0)
    for _ in range(300):
        mass, bins = rng.pareto(0.5, rng.integers(1, 30)).round(), int(rng.integers(1, 12))
        starts = equal_mass_starts(mass, bins)
        assert starts[0] == 0
        assert (np.diff(starts) > 0).all()
        assert min(bins, np.count_nonzero(mass), 3) - 1 <= len(starts) <= bins


@pytest.mark.parametrize(
    ("bottom", "top"),
    [
        ("under 18", "90+"),
        ("<18", "90 or older"),
        ("17 or less", "> 89"),
        ("≤ 17", "≥90"),
        ("Under 18 years", "90 years and over"),
    ],
)
def test_top_coded_labels_leave_the_answer_numeric(bottom, top):
    labels = ["refused", top, *map(str, range(18, 90)), bottom]
    ages = Hypotheses(labels, [5, 1, *[10] * 72, 30], [5, 300, *[10] * 72, 30])
    line = NumberLine.of(ages)
    for pair in put_in_bins(ages, 4), round_bins(line, 4, True, "age"), without_bins(line, "age"):
        assert (pair.labels[0], *pair.labels[-2:]) == (bottom, top, "refused")
        assert weights(pair)[top] == (1, 300)
        cells = pair.axis.cell_of([3, 17, 18, 89, 90, 104]).tolist()
        last = len(pair.labels) - 2
        assert cells == [0, 0, 1, last - 1, last, last]
        intervals = Scenario(pair, 2).solve().intervals
        assert [(90, np.inf)] in map(list, intervals)


def test_a_bound_is_read_as_the_other_numbers_are():
    incomes = Hypotheses(["$500", "$1,500", "$20,000", "$100,000+"], [4, 3, 2, 1], [1, 2, 3, 4])
    binned = put_in_bins(incomes, 2)
    assert binned.labels == ("500 to 1500", "20000", "100000+")
    assert binned.axis.edges[1:-1].tolist() == [20_000, 100_000]


@pytest.mark.parametrize("words", [["50+"], ["90+", "95+"]])
def test_a_label_that_overlaps_others_is_not_given_a_place(words):
    labels = ["20", "30", "60", "70", *words]
    assert put_in_bins(Hypotheses(labels, [1] * len(labels), [1] * len(labels)), 2).axis is None


def test_an_edit_keeps_the_variable():
    line = NumberLine.of(Hypotheses(["0.5", "1.25", "2.5", "3.75"], [1] * 4, [1] * 4))
    source = round_bins(line, 2, True, "dose")
    edited = with_variable_of(source, Hypotheses(source.labels, [9, 1], [1, 1]))
    assert (edited.axis.name, edited.axis.edges.tolist()) == ("dose", source.axis.edges.tolist())
    moved = with_variable_of(source, Hypotheses(["0 to 4", "5 to 9"], [9, 1], [1, 1]))
    assert (moved.axis.name, moved.axis.edges.tolist()) == ("dose", [0, 5, 10])
    assert with_variable_of(source, Hypotheses(["low", "high"], [9, 1], [1, 1])).axis is None
