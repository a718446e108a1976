"""Counts that are keyed by answers, by report numbers, or by what could be either."""

import io
import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from spr_core import (
    InputError,
    compare_groups,
    decide,
    decide_in_sequence,
    estimate_share,
    estimate_shares,
    plan,
    read_distribution,
)
from tests.core.inference.enumeration import DRINKING
from tests.oracle import close

pytestmark = pytest.mark.filterwarnings("error")
FLAGS = pd.Series([True] * 70 + [False] * 30)


def share_study(no, yes, odds=3):
    return plan({no: 1}, {yes: 1}, math.log(odds), "share")


@pytest.mark.parametrize(
    "counts",
    [
        FLAGS.value_counts(),
        FLAGS.astype("boolean").value_counts(),
        FLAGS.groupby(FLAGS).size(),
        Counter(FLAGS.to_numpy()),
        {False: 30, True: 70},
    ],
)
def test_true_and_false_are_answers(counts):
    assert share_study(False, True).analyse(counts).share == close((0.7 - 0.25) / 0.5)
    assert share_study(True, False).analyse(counts).share == close((0.3 - 0.25) / 0.5)
    assert share_study(0, 1).analyse(counts).share == close(0.9)


def test_words_are_answers_and_numbers_are_still_reports():
    study = share_study("no", "yes", 5)
    for counts in ({"no": 1604, "yes": 831}, {1: 1604, 0: 831}, [831, 1604]):
        assert study.analyse(counts).share == close((831 / 2435 - 1 / 6) * 1.5)
    assert study.analyse({"yes": 3}).raw_share == 1


@pytest.mark.parametrize("answers", [({0: 1}, {1: 1}), ({False: 1}, {True: 1}), None])
def test_numbers_that_could_be_either_are_reports_with_a_warning(answers):
    pair = answers or (stats.bernoulli(0), stats.bernoulli(1))
    study = plan(*pair, math.log(3), "share")
    with pytest.warns(UserWarning, match="taken as report numbers"):
        assert study.analyse({1: 70, 0: 30}).share == close(0.1)


def test_numbers_that_mean_one_thing_need_no_warning():
    assert share_study(1, 0).analyse({0: 70, 1: 30}).share == close(0.9)
    assert share_study(1, 2).analyse({2: 70, 1: 30}).share == close(0.9)
    assert plan([1, 0], [0, 1], math.log(3), "share").analyse({0: 70, 1: 30}).share == close(0.9)


def test_two_groups_are_read_alike():
    study = plan({1: 8, 2: 2}, {1: 2, 2: 8}, 2, "differ", alternative="greater")
    expected = stats.fisher_exact([[9, 0], [4, 5]], "greater").pvalue
    assert study.analyse({1: 9}, {1: 4, 2: 5}).p_value == close(expected)
    assert study.analyse(([0, 9], {1: 4, 2: 5})).p_value == close(expected)


def test_reports_in_sequence_may_be_answers():
    study = plan({False: 1}, {True: 1}, math.log(3))
    for reports in ([True] * 3, np.ones(3, bool), iter([True] * 3)):
        found = study.analyse_in_sequence(reports)
        assert (found.stopped_at, found.favours) == (3, 1)


def test_functions_that_take_the_reports_distributions():
    no, yes, counts = {True: 1, False: 3}, {True: 3, False: 1}, FLAGS.value_counts()
    assert estimate_share(no, yes, counts).share == close(0.9)
    assert decide(no, yes, counts).p_value == close(stats.binom.sf(69, 100, 0.25))
    assert compare_groups(no, yes, {False: 9}, counts).difference > 0
    assert estimate_shares(counts, math.log(3), answers=[False, True])[1].share == close(0.9)
    with pytest.warns(UserWarning, match="False and True were taken as the outputs 0 and 1"):
        assert estimate_share([3, 1], [1, 3], counts).share == close(0.9)


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ({"yes": 3, "No": 4}, "neither all answers"),
        ({"yes": 3, 0: 4}, "neither all answers"),
        (pd.Series([1, 2, 3], ["yes", "no", "yes"]), "one answer twice"),
        ({"yes": -1, "no": 4}, "negative"),
        ({}, "empty"),
    ],
)
def test_labels_that_cannot_be_paired(counts, message):
    with pytest.raises(InputError, match=message):
        share_study("no", "yes").analyse(counts)


def test_answers_are_refused_where_a_block_holds_several():
    study = plan(*(dict(zip("abcde", side, strict=True)) for side in DRINKING), 1)
    with pytest.raises(InputError, match="several answers in one block"):
        study.analyse({"a": 58, "e": 72})


def from_file(text):
    return read_distribution(io.BytesIO(f"report,n\n{text}".encode()))


@pytest.mark.parametrize("pair", [([1, 0], [0, 1]), ({"no": 1}, {"yes": 1})])
def test_report_numbers_from_a_file_start_at_0_or_with_a_warning_at_1(pair):
    study = plan(*pair, math.log(3), "share")
    assert study.analyse(from_file("1,30\n0,70")).share == close(0.9)
    with pytest.warns(UserWarning, match="taken as report numbers from 1"):
        assert study.analyse(from_file("2,30\n1,70")).share == close(0.9)
    with pytest.raises(InputError, match=r"from 0.*or report numbers from 1"):
        study.analyse({"1": 70})


def test_texts_that_are_answers_too_get_a_warning():
    with pytest.warns(UserWarning, match="taken as answers, but could be report numbers from 1"):
        assert share_study("1", "2").analyse(from_file("1,30\n2,70")).share == close(0.9)
    with pytest.warns(UserWarning, match="taken as report numbers from 0.*could be answers"):
        assert share_study(0, 1).analyse(from_file("0,30\n1,70")).share == close(0.1)
    assert share_study("2", "1").analyse(from_file("1,70\n2,30")).share == close(0.9)


def test_the_other_functions_read_numbers_in_text_alike():
    assert estimate_share([3, 1], [1, 3], from_file("1,70\n0,30")).share == close(0.9)
    assert decide_in_sequence([3, 1], [1, 3], [*"01111"]).favours == 1
    with pytest.raises(InputError, match="from 1"):
        decide([3, 2, 1], [1, 2, 3], from_file("1,70\n2,30"))


def test_the_counts_of_a_frames_one_column_are_keyed_by_its_answers():
    assert share_study(False, True).analyse(FLAGS.to_frame().value_counts()).share == close(0.9)
    reports = (~FLAGS).astype(int).to_frame().value_counts()
    assert share_study("no", "yes").analyse(reports).share == close(0.9)
