"""The test page, from a link to a verdict. Expected figures come from SciPy's own tests."""

import json
import math
from urllib.parse import parse_qsl, urlencode

import pytest
from scipy.stats import binom, binomtest, fisher_exact

from spr_core.inference.reports import MAX_REPORTS
from spr_core.saving.device import report_header
from spr_core.studies.dice import DEVICES
from spr_core.studies.protocol import COMPUTER
from spr_core.studies.questions import ANALYSES, OneSampleTest
from spr_ui.pictures.results import Results
from spr_ui.pictures.study_plan import Plan
from spr_ui.state.address import read_values
from spr_ui.state.link import read_link
from spr_ui.state.pages import test as declared
from spr_ui.state.saved import write_mechanism
from spr_ui.state.typed_counts import TypedCounts
from spr_ui.views.study import analyse_tab
from tests.core.inference.enumeration import binomial_powers
from tests.oracle import ROOT
from tests.ui.claims import Shown, check_charts, stated, tables
from tests.ui.driving import change, chart, find, heading, open_app, run, through_history, words

DRINKING = "example=drinking&eps=1"
SAMPLES = ROOT / "tests" / "samples"
# Written by running release 0.1.0 on the reports 1, 2, 1, 2, 1, 2, 1.
RELEASED = json.loads((SAMPLES / "study-links-0.1.0.json").read_text("utf-8"))


@pytest.fixture
def downloads(monkeypatch):
    """What makes each file that the Analyse tab last offered, by the file's name."""
    offered = {}
    monkeypatch.setattr(
        analyse_tab, "download", lambda _, name, make, **__: offered.update({name: make})
    )
    return offered


def heavy_drinkers(odds=math.e):
    """The chance of report 1, for the block of the two heaviest answers, among girls and boys."""
    return [(1 + (odds - 1) * share) / (1 + odds) for share in (18 / 208, 61 / 187)]


def min_size(null, alternative):
    sizes = range(1, 2_000)
    powers = binomial_powers(null, alternative, sizes, 0.05)
    return 1 + max(size for size, power in zip(sizes, powers, strict=True) if power < 0.8)


class Study:
    """The page on one tab."""

    def __init__(self, tab, query=DRINKING, errors=False):
        self.app = open_app("test", f"{query}&tab={tab.lower()}", errors)

    def act(self, target, errors=False):
        return words(run(target, errors))

    def set(self, kind, label, value, errors=False):
        return self.act(find(getattr(self.app, kind), label).set_value(value), errors)

    def send(self, content, label="A file of reports", errors=False):
        return self.set("file_uploader", label, ("file.csv", content.encode(), "text/csv"), errors)

    def type_counts(self, *counts, errors=False):
        if find(self.app.radio, "Reports from").value != "typed":
            self.set("radio", "Reports from", "typed")
        boxes = [box for box in self.app.text_input if box.label.startswith("Report ")]
        for box, count in zip(boxes, counts, strict=True):
            box.set_value("" if count is None else str(count))
        return self.act(self.app, errors)


def test_the_plan_is_for_the_test_that_tosses_no_coin():
    app, size = open_app("test", DRINKING), min_size(*heavy_drinkers())
    assert heading(app).startswith(f"At ε = 1 you need {size} reports")
    assert stated(app, "With # reports the power is # %") == [
        size,
        binomial_powers(*heavy_drinkers(), size, 0.05),
    ]
    least = next(n for n in range(90, 101) if min_size(*heavy_drinkers(math.exp(n / 100))) <= size)
    assert stated(change(app.text_input, "Exact size", size), "enough at ε = #") == [least / 100]
    assert "too few at any ε" in words(change(app.text_input, "Exact size", 2))
    assert "are equal" in heading(open_app("test", "p0=1,2&p1=2,4"))
    assert "could be equal" in heading(open_app("test", f"{DRINKING}&tol=0.2"))


def test_counts_get_a_warning_beside_the_plan_and_the_verdict():
    app = open_app("test", f"{DRINKING}&people=2000")
    (real,) = stated(app, "false alarms with 2,000 reports is about # %")
    assert 0.13 < real.value < 0.21  # 17 % by an independent simulation
    assert "in each group" in heading(run(find(app.button, "Test two groups").click()))
    assert "takes them as exact" in words(open_app("test", f"{DRINKING}&counts=45,55"))
    assert "as exact" not in words(open_app("test", "example=paper"))


def test_a_rate_of_false_alarms_within_the_level_gets_no_yellow_warning():
    app = open_app("test", "p0=94000,51000,45000&p1=57000,34000,95000&eps=1")
    (real,) = stated(app, "reports is about # %")
    assert (real.value <= 0.05, len(app.warning)) == (True, 0)
    near = open_app("test", f"{DRINKING}&people=100")
    rate, error = stated(near, "reports is about # % (±#")
    assert (0.05 <= rate.value <= 0.05 + error.value / 100, len(near.warning)) == (True, 0)
    assert "false alarms" in change(app.text_input, "Exact size", 10**6).warning[0].value


def test_a_level_above_the_power_is_refused_in_per_cent():
    text = words(open_app("test", "alpha=90", errors=True))
    assert "The power, 80 %, must be above the significance level α, 90 %" in text


@pytest.mark.parametrize(
    ("query", "promised"),
    [
        ("example=paper&eps=1", {"False alarms": (0.01, 0.05), "Power": (0.8, 0.9)}),
        ("p0=.01,.99&p1=.99,.01&eps=3", {"False alarms": (0, 0.05), "Power": (0.8, 0.95)}),
        (f"{DRINKING}&tol=0.02", {"False alarms": (0.02, 0.05), "Power": (0.8, 0.85)}),
        (f"{DRINKING}&question=differ", {"False alarms": (0.02, 0.05), "Power": (0.8, 0.85)}),
        ("example=yes-no&question=share", {"Covers the true share": (0.95, 0.97)}),
    ],
)
def test_the_simulation_keeps_the_plans_word(query, promised):
    app = Study("Simulate", query).app
    observed = {row[0]: row[2] for row in tables(app)[0]}
    for name, (low, high) in promised.items():
        rate, error = (figure.value / 100 for figure in stated(observed[name], "# ± #"))
        assert low - error <= rate <= high + error
    check_charts(app, deeply=True)


@pytest.mark.parametrize(
    "content",
    ["report\n" + "1\n" * 45 + "2\n" * 55, "report,count\n2,55\n1,45", None],
    ids=["reports", "tallies", "typed"],
)
def test_each_way_to_give_reports_gets_the_binomial_test(content):
    page = Study("Analyse")
    text = page.send(content) if content else page.type_counts(45, 55)
    verdict = "Reject P₀ (girls) in favour of P₁ (boys) at the level 5 %: p = #"
    assert stated(text, verdict) == [binom.sf(44, 100, heavy_drinkers()[0])]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1\n3\n2", "“3”"),
        ("0\n1\n1", "“0”"),
        ("report_000000\n1\n2", "another mechanism"),
        ("report,count\n1,-4\n2,46", "negative"),
        ("report,count\n1,4.5\n2,46", "whole"),
    ],
)
def test_impossible_reports_are_named(content, cause):
    assert cause in Study("Analyse").send(content, errors=True)


def test_too_few_reports_and_reports_that_fit_neither():
    assert "The plan asks for 130 reports" in Study("Analyse").send("1\n2")
    text = words(open_app("test", "example=drinking&eps=5&counts=20,480,0"))
    assert "fit neither" in text
    assert "eject P₀" not in text


def test_two_groups_get_fishers_exact_test():
    page = Study("Analyse", f"{DRINKING}&question=differ&tol=0.05")
    text = page.type_counts(96, 216, 131, 181)
    one_tail = fisher_exact([[131, 181], [96, 216]], "greater").pvalue
    assert stated(text, "The two groups differ at the level 5 %: p = #") == [2 * one_tail]
    assert "The uncertainty η is not used" in text
    assert stated(page.set("selectbox", "Look for", "greater"), "p = #") == [one_tail]
    assert "no reports" in page.type_counts(96, 216, 0, 0, errors=True)


def test_groups_in_a_file_go_by_name_or_are_asked_about():
    page = Study("Analyse", f"{DRINKING}&question=differ&alternative=greater")
    expected = [fisher_exact([[131, 181], [96, 216]], "greater").pvalue]
    assert stated(page.send("report,Boys,Girls\n1,131,96\n2,181,216"), "p = #") == expected
    assert "p = " not in page.send("report,late,early\n1,131,96\n2,181,216")
    assert stated(page.set("radio", "Which group do you", "early"), "p = #") == expected


def test_the_pages_own_names_for_groups_settle_nothing_in_a_file_that_counts_from_0():
    page = Study("Analyse", "example=paper&question=differ&alternative=greater")
    assert "choose which group" in page.send("report,Group 0,Group 1\n1,13,9\n2,18,21")


@pytest.mark.parametrize("typed", ["1,000 0 0 0 0 0 0", "1000,0,0,0,0,0,0", "1000, 0, 0; 0 0 0 0"])
def test_many_counts_are_typed_in_one_box(typed):
    page = Study("Analyse", "p0=1,2,3,4,5,6,7&p1=7,6,5,4,3,2,1&eps=20&design=kl&reports=typed")
    page.set("text_area", "The counts", typed)
    assert chart(page.app, "reports").spec["data"][-1]["text"][0].startswith("1,000 (")


def test_saved_tallies_keep_their_question_on_any_page_and_say_whose_they_are(downloads):
    null, alternative = heavy_drinkers()
    share, sentence = (0.365 - null) / (alternative - null), "About # % of people answer like P₁"
    page = Study("Analyse", f"{DRINKING}&question=share")
    assert stated(page.type_counts(3650, 6350), sentence) == [share]
    saved, report = downloads["tallies.json"](), downloads["study-report.html"]()
    assert "How much alcohol do you drink" in report
    assert ("chosen beforehand" in report, "Nothing records when" in report) == (False, True)
    page.set("radio", "Reports from", "file")
    assert "match the plan above" in page.send(saved)
    other = Study("Analyse")
    text = other.send(saved)
    assert stated(text, sentence) == [share]
    assert "another plan" in text
    assert "fit neither" in other.set("toggle", "Instead run a test of P₀", True)


def test_a_report_stops_saying_beforehand_once_the_analysis_is_changed(downloads):
    page = Study("Analyse", f"{DRINKING}&question=differ")
    assert "at the level 1 %" in page.send((SAMPLES / "tallies-2.json").read_text("utf-8"))
    assert "chosen beforehand" in downloads["study-report.html"]()
    assert "at the level 5 %" in page.set("toggle", "Instead run", True)
    assert "chosen beforehand" not in downloads["study-report.html"]()
    assert not json.loads(downloads["tallies.json"]())["prespecified"]


def test_tallies_of_version_1_follow_the_pages_level_and_their_groups_names():
    saved = json.loads((SAMPLES / "tallies-1.json").read_bytes())
    saved["groups"].reverse()
    text = Study("Analyse", "question=differ&alpha=1&alternative=greater").send(json.dumps(saved))
    one_tail = fisher_exact([[131, 181], [96, 216]], "greater").pvalue
    assert stated(text, "differ at the level 1 %: p = #") == [one_tail]
    assert "They record no analysis" in text


def test_two_files_are_two_groups(downloads):
    page = Study("Analyse", f"{DRINKING}&question=differ")
    page.send("report,count\n1,96\n2,216")
    expected = [2 * fisher_exact([[131, 181], [96, 216]], "greater").pvalue]
    assert stated(page.send("report,count\n1,131\n2,181", "The reports of"), "p = #") == expected
    single, files = Study("Analyse"), []
    for counts in ((96, 216), (131, 181)):
        single.type_counts(*counts)
        files.append(downloads["tallies.json"]())
    page.send(files[0])
    assert stated(page.send(files[1], "A second file"), "p = #") == expected


def test_a_share_by_die_is_the_published_one():
    """Blair, Imai and Zhou (2015): a die, and 831 of 2,435 say yes."""
    page = Study("Analyse", "example=yes-no&eps=1.7&question=share&device=die")
    text = page.type_counts(831, 1604)
    low, high = ((end - 1 / 6) * 1.5 for end in binomtest(831, 2435).proportion_ci())
    sentence = (
        "# % of people would truly answer “yes”, with a 95 % confidence interval of # % to # %"
    )
    assert stated(text, sentence) == [0.26191, low, high]
    assert stated(text, "Before correcting for the noise, # %") == [831 / 2435]
    assert "do not fit the design" in page.type_counts(10, 990)


def test_a_device_replaces_the_plan_and_the_analysis():
    page, (null, alternative) = Study("Analyse", f"{DRINKING}&device=die"), heavy_drinkers(2)
    assert stated(heading(page.app), "ε = ln 2 ≈ 0.6931 you need # reports") == [
        min_size(null, alternative)
    ]
    assert stated(page.type_counts(45, 55), "p = #") == [binom.sf(44, 100, null)]
    assert "No rule for a die" in heading(open_app("test", "eps=0.1&device=die"))


def test_stopping_early_follows_a_running_product_and_refuses_a_sorted_file():
    reports, page = [1, 2, 1, 1, 2, 1, 1, 1, 2, 1, 2, 1, 1, 2, 1, 1, 2, 2, 1, 1], Study("Analyse")
    null, alternative = heavy_drinkers()
    steps = {1: alternative / null, 2: (1 - alternative) / (1 - null)}
    reports += reports
    stop = next(n for n in range(1, 41) if math.prod(map(steps.get, reports[:n])) >= 20)
    page.send("\n".join(map(str, reports)))
    assert f"Stop after {stop} of the 40 reports" in page.set("toggle", "Stop as soon", True)
    assert "plainly not random" in page.send("1\n" * 50 + "2\n" * 60, errors=True)
    page.send("report,count\n1,45\n2,55")
    assert not page.app.toggle


def test_made_up_people_are_new_at_each_try_and_stay_until_then():
    page = Study("Analyse")
    page.set("radio", "Reports from", "simulated")

    def drawn():
        return json.dumps(chart(page.app, "simulated-reports").spec["data"])

    tries = {drawn()}
    page.act(page.app)
    assert tries == {drawn()}
    for _ in range(7):  # eight equal draws have a chance below 10⁻⁸
        page.act(find(page.app.button, "Draw other").click())
        tries.add(drawn())
    assert len(tries) > 1
    last, page.app = drawn(), reloaded(page.app)
    assert drawn() == last


def test_true_answers_are_privatized_with_every_doubt_named():
    page = Study("Collect")
    assert "Row 3, column “x”: “huge”" in page.send("x\nlow\nhuge\nhigh", "A file of true", True)
    text = page.send("hgih\nHigh\nlow", "A file of true")
    assert "“hgih”, for a header" in text
    assert "Randomized 2 answers" in text


def reloaded(app, errors=False):
    return open_app("test", urlencode(app.query_params, doseq=True), errors)


def test_typed_counts_survive_a_reload_and_the_back_button():
    page = Study("Analyse", f"{DRINKING}&question=differ&alternative=greater")
    page.type_counts(96, 216, 131, None)
    unfinished = dict(page.app.query_params)
    page.type_counts(96, 216, 131, 181)
    expected = [fisher_exact([[131, 181], [96, 216]], "greater").pvalue]
    assert stated(reloaded(page.app), "p = #") == expected
    boxes = through_history(page.app, unfinished).text_input
    assert [box.value for box in boxes if "Report " in box.label] == ["96", "216", "131", ""]


def test_counts_stay_with_their_groups_name_whatever_it_holds():
    names, groups = ("a;b:%3B", "1,2"), [(1, None), (3, 4)]
    typed = TypedCounts.read(TypedCounts.named(names, groups).write())
    assert (typed.of(names, 2), typed.of(names[::-1], 2)) == (groups, groups[::-1])
    assert TypedCounts.read("1,;3,4").of(names, 2) == groups
    assert (typed.of(names, 3), typed.of([""], 2)) == ([(None,) * 3] * 2, [(None, None)])
    for damaged in ("1,x", "-1,2", "1;2;3", "1.5,2", "9" * 5000):
        assert "“counts” must be" in read_values("test", {"counts": damaged})[1][0]


def test_wording_and_counts_go_with_their_subject_and_outlast_its_tuning():
    def kept(first, second):
        values, _ = read_values("test", dict(parse_qsl(f"{first}&wording=Well&counts=1,2")))
        values = values.with_scenario(read_values("test", dict(parse_qsl(second)))[0].scenario)
        return [name in values.link for name in ("wording", "counts")]

    heights = "family=gaussian&k=9&theta0=170,8&theta1="
    assert kept("example=drinking", "example=party") == [False, False]
    assert kept("example=drinking", f"{heights}176,8") == [False, False]
    assert kept("example=drinking", "example=drinking&eps=5") == [True, True]
    assert kept(f"{heights}176,8", f"{heights}180,9") == [True, True]
    assert kept("p0=1,2&p1=2,1", "p0=1,2,3&p1=2,1,1") == [True, True]


def test_the_declared_options_are_the_librarys():
    for parameter, names in (
        (declared.QUESTION, ANALYSES),
        (declared.DEVICE, [COMPUTER, *DEVICES]),
        (declared.DESIGN, OneSampleTest().objectives),
    ):
        assert list(map(parameter.read, names)) == list(names)
    assert declared.PEOPLE.ends[1] == MAX_REPORTS


def test_a_file_and_its_columns_follow_the_back_button_and_a_reload_says_that_it_is_gone():
    page, null = Study("Analyse"), heavy_drinkers()[0]
    page.send("first,second\n" + "1,1\n" * 30 + "1,2\n" * 15 + "2,2\n" * 55)
    before = dict(page.app.query_params)
    assert stated(page.set("selectbox", "Reports", "1"), "p = #") == [binom.sf(29, 100, null)]
    page.send("report,count\n1,50\n2,50")
    assert stated(through_history(page.app, before), "p = #") == [binom.sf(44, 100, null)]
    assert "file of reports is no longer here" in words(reloaded(page.app, errors=True))


def test_a_mechanism_file_is_the_mechanism_that_runs():
    scenario, _ = read_link({"example": "party", "eps": "7", "f": "tv"})
    best = Results(scenario).best
    app = open_app("test", "source=upload")
    file = "mechanism.json", write_mechanism(scenario, best), "application/json"
    zone = app.sidebar.file_uploader[0]
    values = run(zone.set_value([file])).session_state.visit.values
    assert Plan.of(values, Results(values.scenario)).study.fingerprint == report_header(best)
    assert Plan.of(values.reset(declared.DESIGN), Results(scenario)).mechanism.outputs > 2


def test_the_link_holds_what_decides_the_mechanism():
    app = open_app("test", "example=party&eps=3&power=90&alpha=1&design=hellinger&tab=analyse")
    assert [find(app.text_input, label).value for label in ("Power", "Significance")] == ["90", "1"]
    assert change(app.text_input, "Power", 95.0).query_params["power"] == "95"
    assert change(app.radio, "What do you", "share").query_params["question"] == "share"
    assert "“alpha” must be a number" in words(open_app("test", "alpha=500", errors=True))
    assert "“question” must be one of" in words(open_app("test", "question=why", errors=True))


@pytest.mark.parametrize(
    "link",
    [
        pytest.param(link, marks=[pytest.mark.slow] * ("drinking&eps=4" not in link))
        for link in RELEASED
    ],
)
def test_reports_collected_under_a_released_link_keep_their_verdict(link):
    text = Study("Analyse", link).send(RELEASED[link]["header"] + "\n1\n2" * 3 + "\n1")
    if "fit neither" not in text:  # which that release did not check
        (shown,) = stated(text, "p = #")
        released = Shown(f"{RELEASED[link]['p_value']:.2e}")  # to three digits
        assert abs(shown.value - released.value) <= (shown.unit + released.unit) * 0.5000001
