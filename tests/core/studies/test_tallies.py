import json

import numpy as np
import pytest
from scipy.stats import binom, fisher_exact

from spr_core import Hypotheses, InputError, estimate_shares, plan
from spr_core.model.hypotheses import Caution
from spr_core.reading.answers import read_answer_table
from spr_core.reading.report_counts import count_reports, propose_columns, report_names
from spr_core.saving.tallies_file import is_tallies, read_tallies, write_tallies
from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.questions import ShareEstimation, TwoSampleTest
from spr_core.studies.tallies import Tallies
from tests.core.inference.enumeration import DRINKING
from tests.oracle import ROOT, close

OLD, SAMPLE = ((ROOT / "tests" / "samples" / f"tallies-{n}.json").read_bytes() for n in (1, 2))
ONE_TAIL = fisher_exact([[96, 216], [131, 181]], "less").pvalue


def reopened(tallies):
    return read_tallies(write_tallies(tallies).encode("utf-8-sig"))


def test_the_sample_of_version_1_opens_whole():
    tallies = read_tallies(OLD)
    assert is_tallies(OLD)
    assert (json.loads(OLD) | {"version": 2}).items() <= json.loads(write_tallies(tallies)).items()
    assert (tallies.study.analysis, tallies.prespecified) == (None, False)
    assert tallies.analyse().comparison.p_value == close(2 * ONE_TAIL)
    one = Tallies(tallies.study.with_groups([""]), [[50, 80]])
    assert one.analyse().decision.p_value == close(
        binom.sf(49, 130, (1 + (np.e - 1) * 18 / 208) / (1 + np.e))
    )


def test_the_sample_of_version_2_opens_whole():
    tallies = read_tallies(SAMPLE)
    assert json.loads(write_tallies(tallies)) == json.loads(SAMPLE)
    assert tallies.analysis == TwoSampleTest(0.01, 0.8, "greater")
    assert tallies.study.groups == ("boys", "girls")
    assert tallies.analyse().comparison.p_value == close(ONE_TAIL)


@pytest.mark.parametrize(
    ("names", "girls"),
    [
        (("girls", "boys"), 0),
        (("boys", "girls"), 1),
        ((" BOYS", "the rest"), 1),
        (("others", "Girls"), 1),
        (("early", "late"), None),
        (("girls", "Girls"), None),
    ],
)
def test_groups_go_by_name_and_a_one_sided_test_never_guesses(names, girls):
    study = read_tallies(SAMPLE).study.with_groups(names)
    counts = [[131, 181], [96, 216]] if girls else [[96, 216], [131, 181]]
    tallies = reopened(Tallies(study, counts))
    if girls is None:
        with pytest.raises(InputError, match="choose which group"):
            tallies.analyse()
    else:
        assert tallies.analyse().comparison.p_value == close(ONE_TAIL)


@pytest.mark.parametrize(("question", "tolerance"), [("which", 0), ("which", 0.03), ("share", 0)])
def test_tallies_remember_their_question_and_its_level(question, tolerance):
    planned, counts = plan(*DRINKING, 5, question, 0.1, tolerance=tolerance), [90, 105, 305]
    pair, blocks = Hypotheses([*"abcde"], *DRINKING), planned.mechanism.block_of
    study = StudyProtocol(
        "", pair.labels, blocks, 5, planned.analysis, hypotheses=pair, tolerance=tolerance
    )
    found = reopened(Tallies(study, [counts])).analyse()
    expected = {name: pytest.approx(x) for name, x in vars(planned.analyse(counts)).items()}
    assert vars(found.decision or found.estimate) == expected


def test_a_poll_with_no_hypotheses():
    study = StudyProtocol("Ever cheated?", ["Yes", "No"], [0, 1], np.log(3), ShareEstimation(0.1))
    found = reopened(Tallies(study, [[14, 16]])).analyse()
    assert found.shares == (estimate_shares([14, 16], np.log(3), 0.9),)
    with pytest.raises(InputError, match="“B” is empty"):
        Tallies(study.with_groups("AB"), [[1, 2], [0, 0]])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 3}, "version 3"),
        ({"epsilon": 2}, "have been changed"),
        ({"block_of": [1, 1, 0, 0, 0]}, "have been changed"),
        ({"block_of": [0, 0, 0, 0, 2]}, "an answer in each block"),
        ({"block_of": [0, 1, 0, 0, 10**30]}, "outside"),
        ({"hypotheses": None}, "own block"),
        ({"hypotheses": {}}, "p0"),
        ({"groups": []}, "one group or two"),
        ({"groups": [{"name": "a", "counts": [1, 2]}] * 2}, "same name"),
        *(
            ({"groups": [{"name": name, "counts": counts} for name in ("girls", "b")]}, cause)
            for counts, cause in (([1, -2], "negative"), ([1, 2, 3], "length"), ("12", "damaged"))
        ),
        ({"p0_group": "nobody"}, "no group “nobody”"),
        ({"analysis": {"question": "why"}}, "damaged"),
        ({"analysis": {"question": "differ", "alpha": 0.05}}, "no “power”"),
        ({"analysis": {"question": "which", "alpha": 5, "power": 0.8}}, "alpha"),
        ({"analysis": {"question": "which", "alpha": 0.05, "power": 0.8}}, "number of groups"),
        ({"size": -1}, "damaged"),
        ({"title": None}, "damaged"),
    ],
)
def test_a_damaged_file_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        read_tallies(json.dumps(json.loads(SAMPLE) | change).encode()).analyse()


def read(text, groups=1, words=("yes", "no")):
    names = report_names(2, words)
    table = read_answer_table(text.encode(), ["1", "2", *words])
    return count_reports(table, propose_columns(table, names, groups), names)


@pytest.mark.parametrize(
    "text",
    [
        "report,count\n1,70\n2,46",
        "report,count\n2,46\n1,70\nTotal,116",
        "1,70\n2,46",
        "people;said\n46;No\n70;YES ",
        "id,report,ticks,percent\n1,1.0,70,60.3\n2,2.0,46,39.7",
        "site,report,n\na,1,30\na,2,40\nb,1,40\nb,2,6",
    ],
)
def test_tallies_in_a_table(text):
    found = read(text)
    assert (found.groups[""].tolist(), found.sequence) == ([70, 46], None)
    assert any(note.startswith("Read as tallies") for note in found.notes)


@pytest.mark.parametrize(
    "text",
    [
        "2\n1\n1",
        "report\n2\n\n1\n1.0",
        "no\nyes\nYes",
        "id,report\n1,2\n2,1\n3,1",
        "age,said\n31,2\n45,1\n28,1",
    ],
)
def test_reports_one_to_a_row(text):
    found = read(text)
    assert (found.groups[""].tolist(), found.sequence.tolist()) == ([2, 1], [1, 0, 0])


@pytest.mark.parametrize(
    "text",
    [
        "report,girls,boys\n1,2,3\n2,4,1",
        "sex,report,count\ngirls,1,2\ngirls,2,4\nboys,1,3\nboys,2,1",
        "sex,report,ticks\ngirls,1,2\ngirls,2,4\nboys,1,3\nboys,2,1",
        "report,sex\n" + "1,girls\n2,girls\n2,girls\n" * 2 + "1,boys\n" * 3 + "2,boys",
    ],
)
def test_two_groups_in_a_table(text):
    assert {n: c.tolist() for n, c in read(text, 2).groups.items()} == {
        "girls": [2, 4],
        "boys": [3, 1],
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\n3\n2", "Row 2.*“3” is not one of"),
        ("0\n1\n1", "Row 1.*“0” is not one of"),
        ("report,count\n1,70.5\n2,46", "Row 2.*fractional"),
        ("report,count\n1,-7\n2,46", "negative"),
        ("report,count\n1,0\n2,0", "empty"),
    ],
)
def test_impossible_tables(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("sex,said\n" + "1,2\n2,2\n1,1\n" * 3, "could hold them too"),
        ("report,girls,boys\n1,20,30\n2,40,10", "Left out the numbers in “boys”"),
    ],
)
def test_a_table_with_two_readings_is_warned_of(text, doubt):
    assert any(doubt in note and isinstance(note, Caution) for note in read(text).notes)
