"""How the server finds its memory, weighs a visit, and refuses an edit that does not fit."""

import gc
import os
import subprocess
import sys
import tracemalloc
from dataclasses import dataclass, replace
from unittest import mock
from weakref import WeakSet

import numpy as np
import psutil
import pyarrow as pa
import pytest

from spr_core.model.hypotheses import Hypotheses
from spr_core.reading.cells.options import Counting, Layout
from spr_core.reading.counting.accounting import account_for
from spr_core.reading.counting.mapping import ColumnMapping, propose_mapping
from spr_core.reading.entry_points import open_table
from spr_core.support.errors import MemoryLimitError
from spr_ui.limits import HostLimits, read_limits
from spr_ui.runtime import cache, environment, memory, turns, work
from spr_ui.runtime.account import ACCOUNT, Charge, NoRoomError
from spr_ui.runtime.footprint import weigh
from spr_ui.runtime.visit import Visit
from spr_ui.runtime.work import shared_results
from spr_ui.state.address import Address
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.files import File
from spr_ui.state.parameters import handle
from spr_ui.state.values import Values
from spr_ui.uploads import settling
from tests.ui.driving import change, find, live, open_app, run, words
from tests.ui.test_groups import FOUR, drop, in_use

MB = 2**20
LARGE = "family=zipf&k=20000&theta0=1&theta1=2"


def test_a_roomy_machine_keeps_the_limits_and_a_small_one_fits_them_in():
    assert replace(read_limits({"SPR_MEMORY_MB": "4000"}), memory_mb=None) == HostLimits()
    small = read_limits({"SPR_MEMORY_MB": "690"})
    assert (small.symbols, small.upload_mb, small.all_uploads_mb) == (120_000, 6, 120)
    assert read_limits({"SPR_MEMORY_MB": "690", "SPR_MAX_UPLOAD_MB": "20"}).upload_mb == 20
    for bad in ("100", "1 GB"):
        with pytest.raises(ValueError, match="SPR_MEMORY_MB must be a whole number from 512"):
            read_limits({"SPR_MEMORY_MB": bad})


@pytest.mark.parametrize(
    ("line", "files", "limit"),
    [
        ("0::/", {"memory.max": "700"}, 700),
        ("0::/", {"memory.max": "max"}, None),
        ("0::/a/b", {"a/memory.max": "500", "a/b/memory.max": "900"}, 500),
        ("4:memory:/docker/hidden", {"memory/memory.limit_in_bytes": "600"}, 600),
        ("2:cpu,cpuacct:/", {"memory.max": "700"}, None),
    ],
)
def test_the_containers_limit_is_found(tmp_path, line, files, limit):
    assert environment.container_memory(tmp_path) is None
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": line}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert environment.container_memory(tmp_path) == limit


def test_settings_may_be_secrets_of_any_type(monkeypatch):
    secrets = {"SPR_POLLS": False, "SPR_MEMORY_MB": 690, "password": "x"}
    monkeypatch.setattr(environment.st, "secrets", mock.Mock(to_dict=lambda: secrets))
    with mock.patch.dict(os.environ, clear=True):
        environment.complete_environment()
        assert dict(os.environ) == {"SPR_POLLS": "False", "SPR_MEMORY_MB": "690"}


def read_table(columns, rows):
    cells = np.random.default_rng(0).integers(10, 14, (rows, columns)).astype(str)
    lines = [[f"question {n}" for n in range(columns)], *cells.tolist()]
    table = open_table("\n".join(map(",".join, lines)).encode(), Layout())
    propose_mapping(table)  # which looks at every column
    return table, account_for(
        table, ColumnMapping(category=0, group=1, p0="10", p1="11"), Counting()
    )


def labelled(size):
    return Hypotheses([f"answer {n}" for n in range(size)], np.ones(size), np.ones(size))


def allocated(make):
    """Return a value, and the bytes that Python, NumPy and Arrow have given out for it."""
    gc.collect()
    before = pa.total_allocated_bytes()
    tracemalloc.start()
    try:
        value = make()
        gc.collect()
        return value, tracemalloc.get_traced_memory()[0] + pa.total_allocated_bytes() - before
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("columns", "rows"), [(2, 50_000), (150, 100)], ids=["long", "wide"])
@pytest.mark.slow
def test_a_table_weighs_what_the_allocators_gave_it(columns, rows):
    read_table(2, 50)  # whatever is imported or cached on first use
    (table, _), taken = allocated(lambda: read_table(columns, rows))
    assert 0.8 * taken < weigh(table) < 2 * taken


def test_hypotheses_and_their_results_weigh_what_the_allocators_gave_them():
    pair, taken = allocated(lambda: labelled(20_000))
    assert weigh(pair) == pytest.approx(taken, rel=0.2)

    def drawn(size):
        weights = np.random.default_rng(size).random((2, size))
        scenario = AppScenario(Data(Hypotheses(range(size), *weights), ""))
        results = shared_results(scenario)
        return (
            Visit(Address(values=Values(scenario=scenario))),
            results.best,
            results.region,
            results,
        )

    drawn(5_000)
    (visit, *_), taken = allocated(lambda: drawn(30_001))
    assert 0.9 * taken < charged(visit) < 2 * taken


def charged(visit):
    visit.recount()
    return visit.charge.size


@pytest.fixture
def others(monkeypatch):
    """The charge of all other visitors, on a server where visitors share 100 MB."""
    monkeypatch.setattr(ACCOUNT, "limits", mock.Mock(sessions_mb=100, all_uploads_mb=100))
    monkeypatch.setattr(ACCOUNT.limits, "memory_mb", None)
    monkeypatch.setattr(ACCOUNT, "_charges", WeakSet())
    charge = Charge()
    ACCOUNT.grant(charge, 88 * MB, has_files=False)
    return charge


@dataclass
class Shelf:
    kept: object = None


def test_what_two_parts_share_counts_once_and_no_part_needs_to_declare_it():
    visit, data = Visit(), Data(labelled(10_000), "mine")
    empty = charged(visit)
    visit.part(Shelf).kept = data
    once = charged(visit)
    assert once == pytest.approx(empty + weigh(data.pair), abs=2_000)
    visit.results["again"] = "key", replace(data, title="again")
    assert charged(visit) == pytest.approx(once, abs=2_000)
    assert not visit.charge.has_files
    visit.part(Shelf).kept = File("a.csv", bytes(50_000))
    assert charged(visit) == pytest.approx(once + 50_000, abs=2_000)
    assert visit.charge.has_files


def test_what_does_not_fit_changes_nothing_and_only_then_does_history_make_way(others):
    visit, held = Visit(), handle("file", ())
    visit.admit()
    old, new, huge = (File("a.csv", bytes(int(size * MB))) for size in (1.2, 1.3, 3))
    visit.set(held, old)
    visit.address.handles.put("file", old)
    before, size = visit.values, visit.charge.size
    with pytest.raises(NoRoomError, match="no room for this file now"):
        visit.set(held, huge)
    assert (visit.values, visit.charge.size) == (before, size)
    assert [value for _, value in visit.address.handles] == [old]
    visit.set(held, new)
    assert (visit.values[held], list(visit.address.handles)) == (new, [])
    assert ACCOUNT.held() < 90 * MB
    del visit
    assert ACCOUNT.held() == 88 * MB


def test_history_keeps_to_its_share_of_a_roomy_server(monkeypatch):
    monkeypatch.setattr("spr_ui.runtime.visit._HISTORY_BYTES", 2.5 * MB)
    visit, held, files = Visit(), handle("file", ()), [File("a", bytes(MB)) for _ in range(5)]
    for file in files:
        visit.set(held, file)
        visit.address.handles.put("file", file)
    assert [value for _, value in visit.address.handles] == files[2:]


def test_a_result_with_no_room_is_not_kept(others, monkeypatch):
    monkeypatch.setattr(work, "current_visit", mock.Mock(return_value=(visit := Visit())))
    with pytest.raises(NoRoomError):
        work.session_cached("large", 1, lambda: np.ones(MB))
    assert not visit.results
    assert len(work.session_cached("small", 1, lambda: np.ones(MB // 8))) == MB // 8
    assert visit.charge.size > MB


def test_a_link_with_no_room_is_refused_before_any_work_and_stays_for_a_reload(others):
    with mock.patch("spr_ui.widgets.frame.shared_results", wraps=shared_results) as results:
        app = open_app(query=LARGE, errors=True)
    assert {len(call.args[0].pair.labels) for call in results.call_args_list} == {5}
    assert "no room for this scenario now" in words(app)
    assert "share 100 MB" in words(app)
    assert app.session_state.visit.scenario.data.recipe == {"example": "paper"}
    assert "20000" in str(app.query_params["k"])
    assert ACCOUNT.held() < 89 * MB
    others.size = 0
    app = open_app(query=LARGE)
    assert len(app.session_state.visit.scenario.pair.labels) == 20_000
    assert ACCOUNT.held() > 4 * MB


def test_an_edit_with_no_room_is_refused_and_the_visitor_goes_on(others):
    app = open_app(query="family=zipf&k=10&theta0=1&theta1=2")
    sliders = {slider.name: slider for slider in live(app, "slider")}
    app = run(sliders["family-size"].set_value(30_000), errors=True)
    assert "no room for this scenario now" in words(app)
    assert len(app.session_state.visit.scenario.pair.labels) == 10
    assert "30000" not in str(app.query_params)
    others.size = 200 * MB
    sliders = {slider.name: slider for slider in live(app, "slider")}
    assert run(sliders["epsilon"].set_value(3)).session_state.visit.scenario.epsilon == 3


def measurements(rows):
    scores = np.random.default_rng(0).normal(100, 15, rows)
    return "group,score\n" + "".join(f"{'ABC'[n % 3]},{x:.5f}\n" for n, x in enumerate(scores))


def test_a_file_whose_table_has_no_room_is_dropped_and_the_earlier_one_stays_open(others):
    app = drop(open_app("groups"), FOUR)
    before, size = dict(app.query_params), app.session_state.visit.charge.size
    drop(app, measurements(40_000), errors=True, name="scores.csv")  # 0.5 MB, and 2 as a table
    assert "scores.csv: The server has no room for this file now" in words(app)
    assert "In use: groups.csv" in words(app)
    assert app.query_params == before
    assert app.session_state.visit.charge.size == pytest.approx(size, abs=20_000)
    assert "no room" not in words(run(find(app.button, "Back to the example").click()))


@pytest.mark.slow
def test_large_counts_are_let_go_and_made_again_for_other_bins(monkeypatch):
    monkeypatch.setattr(settling, "_KEPT_COUNTS_BYTES", MB)
    app = drop(open_app("groups"), measurements(30_000))
    assert app.session_state.visit.charge.size < 3 * MB  # the labels alone would take 2
    groups = in_use(change(app.text_input, "Bins", 3))
    cuts = [float(label.split()[0]) for label in groups.labels[1:]]
    scores = [float(line[2:]) for line in measurements(30_000).split()[1:]]
    assert groups.weights.sum(axis=0).tolist() == np.histogram(scores, [0, *cuts, 200])[0].tolist()
    assert len(cuts) == 2


def test_a_full_server_turns_a_newcomer_away_until_there_is_room(others):
    others.size = 100 * MB
    app = open_app(errors=True)
    assert "share 100 MB" in words(app)
    assert not live(app, "chart")
    others.size = 0
    app.run()
    assert live(app, "chart")
    assert not app.error


def test_near_the_limit_heavy_work_frees_the_cache_and_then_stops(monkeypatch):
    monkeypatch.setattr(turns.st, "empty", mock.Mock())
    monkeypatch.setattr(memory, "LIMITS", HostLimits(memory_mb=1_000))
    cache.store("large", np.ones(MB))

    def in_use():
        return (500 if cache.look_up("large") is cache.MISSING else 900) * MB

    monkeypatch.setattr(memory, "memory_in_use", in_use)
    assert work.shared_cached("fits", lambda _: 7, "Busy") == 7
    monkeypatch.setattr(memory, "memory_in_use", lambda: 900 * MB)
    with pytest.raises(MemoryLimitError, match="limit of 1,000 MB"):
        work.shared_cached("does not fit", lambda _: 7, "Busy")
    assert work.shared_cached("light work goes on", lambda _: 7) == 7


SHARER = """
import mmap, sys
with open(sys.argv[1], "rb") as file:
    pages = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
own = b"x" * (20 * 2**20)
print(sum(pages[::4096]), flush=True)
sys.stdin.read()
"""


def test_pages_that_a_reader_shares_with_the_server_count_once(tmp_path):
    (library := tmp_path / "library").write_bytes(bytes(100 * MB))
    pages = np.memmap(library, mode="r")
    assert not pages[::4096].any()
    before, pipe = memory.memory_in_use(), subprocess.PIPE
    command = [sys.executable, "-c", SHARER, library]
    with subprocess.Popen(command, stdin=pipe, stdout=pipe) as reader:
        reader.stdout.readline()
        assert psutil.Process(reader.pid).memory_info().rss > 120 * MB
        assert 15 * MB < memory.memory_in_use() - before < 40 * MB


def test_the_arrays_of_a_finished_run_are_collected(monkeypatch):
    monkeypatch.setattr(memory, "_GROWTH_BYTES", 30 * MB)
    memory.release_freed_memory()
    left = [np.ones(8 * MB)]
    left.append(left)  # a cycle, as between a page's functions and its variables
    gc.collect()  # which makes it old, like whatever lives through a run
    del left
    before = psutil.Process().memory_info().rss
    memory.collect_if_grown()
    assert psutil.Process().memory_info().rss < before - 50 * MB
