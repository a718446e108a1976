"""Series and dicts pair by label. Each expected value comes from lists that were paired by eye."""

import sys
import warnings
from types import ModuleType

import numpy as np
import pandas as pd
import pytest

import spr_core
from spr_core import Hypotheses, InputError, audit, joint_range, solve
from tests.oracle import brute_force, close

A = pd.Series(list("xxxxxxyyyz")).value_counts()
B = pd.Series(list("wwzzzzzyyy")).value_counts()
PAIRED = [6, 3, 1, 0], [0, 3, 5, 2]
MATRIX = [[0.7, 0.3], [0.5, 0.5], [0.4, 0.6], [0.2, 0.8]]
CALLS = {
    "solve": lambda *pair: solve(*pair, 2).matrix,
    "solve_reference": lambda *pair: spr_core.solve_reference(*pair, 2).matrix,
    "utility_curve": lambda *pair: spr_core.utility_curve(*pair, [1, 4]),
    "baseline_curve": lambda *pair: spr_core.baseline_curve(*pair, [1], "binary"),
    "no_privacy_value": lambda *pair: spr_core.no_privacy_value(*pair, "tv"),
    "linear_program_value": lambda *pair: spr_core.linear_program_value(*pair, 2),
    "joint_range": lambda *pair: joint_range(*pair, 2).points,
    "audit": lambda *pair: audit(MATRIX, *pair).value,
    "sample_size": spr_core.sample_size,
    "Hypotheses": lambda *pair: Hypotheses(list("xyzw"), *pair).weights1,
}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("pair", [(A, B), (A.to_dict(), B.to_dict()), (A, B.to_dict())])
def test_every_function_pairs_by_label(name, pair):
    assert np.array_equal(CALLS[name](*pair), CALLS[name](*PAIRED))


def test_results_offer_the_labels_and_stay_positional():
    best = solve(A, B, 9)
    assert best.value == close(brute_force(*PAIRED, 9, "kl"))
    assert best.labels == joint_range(A, B, 1).labels == audit(MATRIX, A, B).labels == tuple("xyzw")
    assert best.labelled_blocks == [["xyzw"[at] for at in block] for block in best.blocks]
    assert np.concatenate(best.blocks).tolist() == [3, 2, 1, 0]
    frame = best.to_frame()
    assert (list(frame.index), frame.to_numpy().tolist()) == (list("xyzw"), best.matrix.tolist())
    exact = solve(A, B, 50)
    assert (
        exact.privatize_labels(pd.Series(list("wxw"))).tolist()
        == exact.block_of[[3, 0, 3]].tolist()
    )
    with pytest.raises(InputError, match="position 1") as refused:
        exact.privatize_labels(["x", "secret"])
    assert "secret" not in str(refused.value)


def test_whole_numbers_are_labels_too():
    first, second = pd.Series([2, 2, 2, 0, 1, 1]), pd.Series([0, 0, 0, 1, 3])
    best = solve(first.value_counts(), second.value_counts(), 2)
    assert best.labels == (2, 1, 0, 3)
    assert best.value == close(brute_force([3, 2, 1, 0], [0, 1, 3, 1], 2, "kl"))


@pytest.mark.parametrize("dtype", ["float64", "Int64", "category"])
def test_missing_labels_are_one_label(dtype):
    sides = [1, None, None, None], [None, 1, 1, 1]
    best = solve(*(pd.Series(s, dtype=dtype).value_counts(dropna=False) for s in sides), 2)
    assert (len(best.labels), best.value) == (2, close(brute_force([3, 1], [1, 3], 2, "kl")))


def test_the_cases_that_pair_by_position():
    expected = close(brute_force([5, 3, 2], [1, 1, 8], 2, "kl"))
    column = pd.Series([5, 3, 2, 1, 1, 8])
    with pytest.warns(UserWarning, match="paired by position") as caught:
        assert solve(column[:3], column[3:], 2).value == expected
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        repeats = pd.DataFrame({"a": [5, 3, 2], "b": [1, 1, 8]}, list("ppq"))
        assert solve(repeats.a, repeats.b, 2).value == expected
        assert solve(repeats.a, [1, 1, 8], 2).value == expected
        assert solve({"p": 1}, {"q": 1}, 2).value == close(brute_force([1, 0], [0, 1], 2, "kl"))


@pytest.mark.parametrize(
    ("p0", "p1", "cause"),
    [
        (pd.Series([1, 2]), pd.Series([1, 2, 3]), "differ in length"),
        (pd.Series([1, 2]), B, "differ in length"),
        (pd.Series([1, 2, 3], list("yyz")), B, "“y” more than once"),
        ({"a": 1}, [1], "no labels"),
        ({1: 2, 2: 1}, {"1": 1, "2": 2}, "different types"),
        ({1: 5, 2: 3, "x": 2}, {"1": 2, "2": 6, "x": 1}, "1 of p0 and “1” of p1 look alike"),
        ({1.0: 5, "x": 2}, {"1": 2, "x": 1}, "different types"),
        ({("a", 1): 5, "x": 2}, {("a", "1"): 2, "x": 1}, "different types"),
        ({pd.Timestamp("2024-05-01"): 5, "x": 2}, {"2024-05-01": 2, "x": 1}, "different types"),
        ({"a": 1, "b": -1}, {"b": 1}, "-1 for “b”"),
        ({}, {}, "empty"),
    ],
)
def test_what_cannot_be_paired_is_refused(p0, p1, cause):
    with pytest.raises(InputError, match=cause):
        solve(p0, p1, 1)


@pytest.mark.parametrize(
    ("one", "other"),
    [("Yes", "yes"), ("yes ", "yes"), ("1.50", "1,5"), ("é", "e\u0301"), (0.3, 0.1 + 0.2)],
)
def test_two_spellings_stay_two_answers_with_a_warning(one, other):
    with pytest.warns(UserWarning, match=f"{one}.* and .*{other}.* look alike"):
        best = solve({one: 5, "no": 2}, {other: 2, "no": 1}, 2)
    assert best.value == close(brute_force([5, 2, 0], [0, 1, 2], 2, "kl"))
    with pytest.warns(UserWarning, match="look alike"):
        solve({one: 5, other: 2}, {other: 2, "no": 1}, 2)
    with warnings.catch_warnings(action="error"):  # both sides keep them apart, as with a and A
        solve({one: 5, other: 2}, {other: 2, one: 1}, 2)


def test_the_counts_of_a_frames_one_column_have_its_answers_as_labels():
    counts = pd.DataFrame({"answer": list("xxxxxxyyyz")}).value_counts()
    for given in (counts, counts.to_dict()):
        best = solve(given, B, 2)
        assert (best.labels, best.value) == (tuple("xyzw"), close(brute_force(*PAIRED, 2, "kl")))


def crosstab(**options):
    answers, groups = list("xxxyzxyyyzxyzzz") * 4, list("aaaaabbbbbccccc") * 4
    return pd.crosstab(pd.Series(answers), pd.Series(groups), **options)


def warnings_of(function, *arguments):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments, 2)
    return result, " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("name", ["All", "Total", "Gesamt"])
def test_margins_are_kept_with_a_warning(name):
    table = crosstab(margins=True, margins_name=name)
    best, said = warnings_of(solve, table["a"], table["b"])
    assert f"“{name}” looks like the total of the other answers" in said
    assert best.value == close(brute_force([3, 1, 1, 5], [1, 3, 1, 5], 2, "kl"))
    many, said = warnings_of(spr_core.solve_many, table)
    assert many.value == close(spr_core.solve_many(table.to_numpy().T, 2).value)
    assert all(f"total of the other {kind}" in said for kind in ("answers", "groups"))


def test_a_margin_of_shares_and_a_column_of_labels_get_a_warning():
    shares = crosstab(margins=True, normalize="columns")
    assert "other groups" in warnings_of(spr_core.solve_many, shares)[1]
    for name, labels in (("stars", [1, 2, 3]), ("dose", [10, 5, 0]), ("age", [18, 25, 65])):
        table = crosstab().set_axis(labels).rename_axis(name)
        assert f".set_index('{name}')" in warnings_of(spr_core.solve_many, table.reset_index())[1]
        assert not warnings_of(spr_core.solve_many, table)[1]
    with pytest.raises(InputError, match="set_index"):
        spr_core.solve_many(crosstab().reset_index(), 2)


@pytest.mark.parametrize(
    "pair",
    [
        ([30, 10, 10, 50], [10, 40, 10, 60]),
        (pd.Series([30, 10, 10, 50]), pd.Series([10, 40, 10, 60])),
        ({"None": 30, "Some": 20, "All": 9}, {"None": 10, "Some": 20, "All": 35}),
        ({"a": 30, "b": 20, "c": 50}, {"a": 10, "b": 40, "c": 50}),
        ({"a": 1, "b": 2, "c": 3}, {"a": 2, "b": 1, "c": 3}),
    ],
)
def test_ordinary_weights_give_no_warning(pair):
    assert not warnings_of(solve, *pair)[1] + warnings_of(spr_core.solve_many, pair)[1]


def test_an_audited_frame_is_matched_by_its_index():
    frame = pd.DataFrame(MATRIX, list("xyzw"))
    expected = audit(MATRIX, *PAIRED).value
    assert audit(frame.sort_index(), A, B).value == expected
    assert audit(pd.DataFrame(MATRIX), A, B).value == expected
    with pytest.raises(InputError, match="no row for the answer “w”"):
        audit(frame[:3], A, B)
    with pytest.raises(InputError, match="has a row “w”"):
        audit(frame, A, A[::-1])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((["a", "b"], [1, -1], [1, 1]), "negative"),
        ((["a", "b"], [1, 1], [1]), "differ in length"),
        ((["a"], [1, 1], [1, 1]), "number of labels"),
        ((["a", "a"], [1, 1], [1, 1]), "same label, “a”"),
        (("ab", [1, 1], [1, 1]), "list of texts"),
        ((["a"], [1], [1], ("one",)), "two hypotheses"),
        ((list("xyzq"), A, B), "“q” is not one"),
    ],
)
def test_hypotheses_check_what_they_are_given(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Hypotheses(*arguments)


def test_hypotheses_keep_a_copy_in_the_order_of_their_labels():
    assert Hypotheses(list("wxyz"), A, B).weights0.tolist() == [0, 6, 3, 1]
    weights = np.array([1.0, 3.0])
    pair = Hypotheses([1, 2], weights, weights)
    weights[0] = 9
    assert (pair.labels, pair.p0.tolist()) == (("1", "2"), [0.25, 0.75])


def test_a_mechanism_prints_briefly_and_its_labels_stay_text():
    best = solve({"<b>": 9, "&": 1}, {"<b>": 1, "&": 9}, 1)
    assert "blocks=[['&'], ['<b>']]" in repr(best)
    assert "&lt;b&gt;" in best._repr_html_()
    assert "<b>" not in best._repr_html_()
    large = solve(*np.random.default_rng(0).random((2, 5_000)), 20)
    assert f"… {large.outputs - 6:,} more blocks …" in repr(large)
    assert max(len(repr(large)), len(large._repr_html_())) < 1_500


def test_solving_while_another_thread_imports_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", ModuleType("pandas"))
    assert solve(*PAIRED, 2).value == close(brute_force(*PAIRED, 2, "kl"))
