import io
import os
import subprocess
import sys
import zipfile

import pytest

from spr_core import InputError, linear_program_value, read_hypotheses, solve
from spr_ui.limits import read_limits
from spr_ui.state.link import open_link
from tests.core.reading.files import read, workbook
from tests.oracle import PAPER, ROOT

MB = 2**20


def epsilon(over):
    return solve(*PAPER, 50 + 1e-9 * over)


def symbols(over):
    pair = open_link({"family": "zipf", "k": str(10**6 + over), "theta0": "1", "theta1": "2"})
    if pair[1]:
        raise InputError(pair[1][0])
    return solve(pair[0].pair.p0, pair[0].pair.p1, 5)


def upload(over):
    rows = b"a,g\n" + b"yes,F\nno,M\n" * (50 * MB // 11 - 1)
    return read(rows.ljust(50 * MB + over, b"\n"), category="a", group="g")


def unpacked(over):
    packed = io.BytesIO(workbook(data=[["x", 1, 2], ["y", 2, 1]]))
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        left = 250 * MB + over - sum(entry.file_size for entry in archive.infolist())
        with archive.open("padding", "w") as padding:
            for start in range(0, left, MB):
                padding.write(bytes(min(MB, left - start)))
    return read_hypotheses(packed)


def ratios(over):
    return solve(range(2000 + over), [1] * (2000 + over), 3, "f:t^2")


def formula(over):
    return solve(*PAPER, 2, "f:t^2." + "0" * (196 + over))


def program(over):
    return linear_program_value(range(14 + over), [1] * (14 + over), 3)


def link(over):
    if problems := open_link({"eps": "2." + "0" * (3994 + over)})[1]:
        raise InputError(problems[0])


def cells(over):
    return read("a,p,q\nx,1,2\ny,2,1\n" + "," * (16_383 + over), category=0, p0=1, p1=2)


CASES = {
    epsilon: "0 to 50",
    symbols: "too large for this server.*1,000,000",
    upload: "50 MB",
    unpacked: "250 MB",
    ratios: "2,000 distinct",
    formula: "limit of 200",
    program: "14 answers",
    link: "4,000",
    cells: "16,384 columns",
}
CAPPED = """
import resource
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
resource.setrlimit(resource.RLIMIT_DATA, (3 * 2**30, 3 * 2**30))
from tests.hosting.test_limits import CASES, InputError, pytest
for case, message in CASES.items():
    case(0)
    with pytest.raises(InputError, match=message):
        case(1)
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's caps")
def test_each_limit_just_below_and_just_above_under_a_cap():
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread reserves memory
    peak = subprocess.check_output([sys.executable, "-c", CAPPED], cwd=ROOT, env=environment)
    assert int(peak) < 1_000_000  # kB


@pytest.mark.parametrize(
    "content",
    [
        "a,p,q\nx,1,2\n" * 200 + "," * 10_000 + "\n" + "y,1,2\n" * 10_000,
        ("," * 10_000 + "x\n") * 3 + "\n" * 10_000,
        "[" + ",".join(f'{{"{n}": 1}}' for n in range(20_000)) + "]",
    ],
    ids=["one wide row", "empty lines", "distinct keys"],
)
def test_a_small_file_cannot_ask_for_a_huge_table(content):
    with pytest.raises(InputError, match="past the limit"):
        read(content)


def test_a_host_can_lower_a_limit_but_not_raise_it():
    assert read_limits({"SPR_MAX_UPLOAD_MB": "5"}).upload_mb == 5
    for bad in ("51", "0", "2.5"):
        with pytest.raises(ValueError, match="SPR_MAX_EPSILON must be a whole number from 1 to 50"):
            read_limits({"SPR_MAX_EPSILON": bad})


LOWERED = """
from spr_ui.state.menu import PAGES
from tests.ui.driving import open_app, words
for page in PAGES:
    open_app(page)
assert "0 to 1," in words(open_app(query="eps=2", errors=True))
app = open_app(query="family=zipf&k=51&theta0=1&theta1=2", errors=True)
assert "too large for this server. There are 51 answers, and the limit is 50" in words(app)
"""


@pytest.mark.slow
def test_every_page_works_under_lowered_limits():
    names = {
        "EPSILON": 1,
        "SYMBOLS": 50,
        "UPLOAD_MB": 1,
        "PROGRAM_SYMBOLS": 3,
        "REFERENCE_RATIOS": 10,
    }
    environment = os.environ | {f"SPR_MAX_{name}": str(limit) for name, limit in names.items()}
    subprocess.run([sys.executable, "-c", LOWERED], cwd=ROOT, env=environment, check=True)
