"""Files are saved whole or not at all, and read within a limit that the caller can raise."""

import errno
import io
import os
import threading
import tracemalloc

import pytest

import spr_core
from spr_core import InputError, Scenario, example
from spr_core.support.files import write_whole
from spr_core.support.limits import LIMITS, files_up_to

SCENARIO = Scenario(example("party"), 1)


@pytest.mark.parametrize(
    ("save", "value"),
    [(spr_core.save_scenario, SCENARIO), (spr_core.save_mechanism, SCENARIO.solve())],
)
def test_a_full_disk_leaves_the_earlier_file_whole(save, value, tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (path := tmp_path / "saved.json").write_text("earlier")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match=r"No space.*saved\.json"):
        save(value, path)
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "earlier")]


@pytest.mark.skipif(os.name != "posix", reason="needs links, permissions and pipes")
def test_saving_keeps_a_link_its_permissions_and_a_pipe(tmp_path):
    private, link, pipe = (tmp_path / name for name in ("private", "link", "pipe"))
    private.touch(0o600)
    link.symlink_to(private)
    write_whole(link, b"new")
    assert link.is_symlink()
    assert (private.read_bytes(), private.stat().st_mode & 0o777) == (b"new", 0o600)
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(pipe, b"piped")
        assert reader.read() == b"piped"


@pytest.mark.parametrize("load", ["load_scenario", "load_mechanism", "read_hypotheses"])
def test_a_huge_file_is_refused_before_it_is_read(load, tmp_path):
    function = getattr(spr_core, load)
    with open(path := tmp_path / "huge.json", "wb") as file:
        file.truncate(4 * 2**30)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"limit of 50 MB.*max_mb"):
            function(path)
        assert tracemalloc.get_traced_memory()[1] < 2**20
    finally:
        tracemalloc.stop()


def test_a_caller_sets_the_limit_for_one_call():
    spr_core.save_mechanism(SCENARIO.solve(), saved := io.BytesIO())
    saved.write(b" " * 2**20)
    table = io.BytesIO(b"answer,a,b\n" + b"x" * 2**20 + b",1,2\nno,3,1\n")
    for read, file in (
        (spr_core.load_scenario, saved),
        (spr_core.load_mechanism, saved),
        (spr_core.read_hypotheses, table),
        (lambda file, **limit: spr_core.read_distribution(file, 0, 1, **limit), table),
    ):
        with files_up_to(1):
            assert read(file, max_mb=2) is not None
            with pytest.raises(InputError, match="limit of 1 MB"):
                read(file)
    for wrong in (0, "9", True, float("nan"), 10**6):
        with pytest.raises(InputError, match="max_mb must be"):
            spr_core.load_scenario(saved, max_mb=wrong)


def test_a_raised_limit_stays_in_its_thread():
    seen = []
    other = threading.Thread(target=lambda: seen.append(LIMITS.upload_mb))
    with files_up_to(500):
        other.start()
        other.join()
        assert (LIMITS.upload_mb, LIMITS.symbols, seen) == (500, 10_000_000, [50])
