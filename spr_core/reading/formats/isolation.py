"""Read a binary format in another process, so that a crash, a hang or a bomb ends only that.

The process is a fresh interpreter that runs one file. `multiprocessing` would run the caller's
script again, which fails in a script with no `__main__` guard and in a notebook.
"""

import json
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spr_core.reading.formats import native_reader
from spr_core.reading.formats.detection import FORMAT_NAMES, Format
from spr_core.support.errors import InputError, TimeLimitError
from spr_core.support.limits import LIMITS
from spr_core.support.progress import pulse

MAX_SECONDS = 60  # nobody waits longer at a page
_PULSE_SECONDS = 0.2  # between two checks that the visitor is still there
_BASE_MEMORY, _COPIES = 500 * 2**20, 3  # the libraries; the file, its cells and their codes
# Each thread of a numerical library reserves memory, which counts against the cap.
_SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "POLARS_MAX_THREADS": "1",
    "ARROW_DEFAULT_MEMORY_POOL": "system",
}
_INHERITED = ("PATH", "HOME", "SYSTEMROOT", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "PYTHONHOME")
_places = threading.BoundedSemaphore(2)  # so that their caps on memory add up to little


def read_isolated(
    data: bytes,
    kind: Format,
    *,
    sheet: str | None = None,
    names_only: bool = False,
    encoding: str | None = None,
) -> tuple[dict[str, Any], NDArray[np.int32]]:
    """Return what `native_reader` says of a file, and a row of codes for each of its columns."""
    max_bytes = LIMITS.workbook_mb * 2**20
    request = {
        "format": kind,
        "sheet": sheet,
        "names_only": names_only,
        "encoding": encoding,
        "max_bytes": max_bytes,
        "max_columns": LIMITS.table_columns,
        "max_memory": _BASE_MEMORY + _COPIES * max_bytes,
        "max_seconds": 2 * MAX_SECONDS,  # a backstop, should this process die first
    }
    while not _places.acquire(timeout=_PULSE_SECONDS):
        pulse()
    try:
        status, output = _run(json.dumps(request), data, FORMAT_NAMES[kind])
    finally:
        _places.release()
    end = output.find(b"\n")
    if status or end < 0:
        raise InputError(
            f"This {FORMAT_NAMES[kind]} is damaged, or unpacks to far more than the limit of "
            f"{LIMITS.workbook_mb} MB: its reader stopped. Save it again, or save it as CSV."
        )
    about = json.loads(output[:end])
    if "failure" in about:
        raise InputError(_explain(about, FORMAT_NAMES[kind]))
    codes, columns = np.frombuffer(output, np.int32, offset=end + 1), len(about["columns"])
    if len(codes) % max(columns, 1):
        raise InputError(f"This {FORMAT_NAMES[kind]} is damaged: its columns differ in length.")
    return about, codes.reshape(columns, len(codes) // max(columns, 1))


def _run(request: str, data: bytes, name: str) -> tuple[int, bytes]:
    # The server's own environment can hold secrets, which a parser has no use for.
    environment = {key: os.environ[key] for key in _INHERITED if key in os.environ} | _SETTINGS
    environment["PYTHONPATH"] = os.pathsep.join(str(path) for path in sys.path if path)
    # -P keeps this folder off the path, where numbers.py would hide the standard module.
    command = [sys.executable, "-P", native_reader.__file__, request]
    pipe, deadline = subprocess.PIPE, time.monotonic() + MAX_SECONDS
    try:
        child = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment
        )
    except OSError as error:
        raise InputError(
            f"The reader for this {name} could not be started ({error.strerror}). Try again, or "
            "save the table as CSV."
        ) from None
    with child, ThreadPoolExecutor(1) as pool:
        answer = pool.submit(child.communicate, data)
        try:
            while not wait([answer], timeout=_PULSE_SECONDS).done:
                pulse()
                if time.monotonic() > deadline:
                    raise TimeLimitError(
                        f"Reading this {name} was stopped after {MAX_SECONDS} seconds. It is "
                        "damaged or very large. Save the columns that you need as CSV."
                    )
        except BaseException:
            child.kill()
            raise
        return child.returncode, answer.result()[0]


def _explain(about: dict[str, Any], name: str) -> str:
    if about["failure"] == "size":
        return (
            f"This {name} unpacks to more than the limit of {LIMITS.workbook_mb} MB or "
            f"{LIMITS.table_columns:,} columns, or it is damaged. Save only the columns that you "
            "need."
        )
    reason = " ".join(about["reason"].split()).rstrip(".")
    if about["failure"] == "import":
        return f"A package for reading this {name} could not be loaded: {reason}."
    return (
        f"This {name} is damaged or has a password ({reason or 'no reason given'}). Save it again, "
        "or save it as CSV."
    )
