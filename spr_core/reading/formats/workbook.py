"""What the workbook formats share: sheets, merged cells, and a limit on their unpacked size."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from spr_core.reading.cells.numbers import read_number
from spr_core.support.errors import InputError, listing, quote
from spr_core.support.limits import LIMITS
from spr_core.support.progress import pulse

# By top row: the first column of each merged range, and the column and row just past it.
Merges = dict[int, list[tuple[int, int, int]]]
Cells = dict[tuple[int, int], str]  # by row and column, from 0

_MAX_CELL_BYTES = 10_000  # a formula has at most 8,192 characters


def damaged() -> InputError:
    """Return the error for an archive that cannot be read as a workbook."""
    return InputError(
        "This zip file is not an .xlsx or .ods workbook, or it is damaged. Save it again."
    )


@contextmanager
def _archive(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            yield archive
    except Exception as error:  # zipfile lets through whatever its decompressors raise
        raise damaged() from error


def archive_names(data: bytes) -> list[str]:
    """Return the names of a zip archive's parts. Refuse an archive that unpacks to too much."""
    with _archive(data) as archive:
        entries = archive.infolist()
    # zipfile never unpacks more than an entry declares, so this sum is binding.
    if (size := sum(entry.file_size for entry in entries)) > LIMITS.workbook_mb * 2**20:
        raise InputError(
            f"The workbook unpacks to {size / 2**20:,.1f} MB, past the limit of "
            f"{LIMITS.workbook_mb} MB. Save the sheet that you need as CSV."
        )
    return [entry.filename for entry in entries]


def unpacked(data: bytes, path: str, overlapping: bool = False) -> Iterator[bytes]:
    """Unpack a part piece by piece. If `overlapping`, each cell lies whole in one of them."""
    with _archive(data) as archive, archive.open(path) as part:
        tail = b""
        while block := part.read(2**20):
            yield tail + block
            tail = block[-_MAX_CELL_BYTES:] if overlapping else b""


def unmerged(rows: Iterator[list[str]], merges: Merges) -> Iterator[list[str]]:
    """Repeat the words of a merged cell in the cells that it covers. A title stays in one."""
    below: dict[int, tuple[str, int]] = {}
    for number, row in enumerate(rows):
        below = {column: fill for column, fill in below.items() if fill[1] > number}
        wide = sum(map(bool, row)) > 1
        for left, right, bottom in merges.get(number, []):
            pulse()
            if left < len(row) and not read_number(row[left]):  # a count must not be doubled
                below |= dict.fromkeys(
                    range(left, min(right, LIMITS.table_columns) if wide else left + 1),
                    (row[left], bottom),
                )
        if row and below:
            row.extend([""] * (max(below) + 1 - len(row)))
            for column, (text, _) in below.items():
                row[column] = text
        yield row


def find_sheet(names: list[str], wanted: str | int) -> str:
    """Return the name of the sheet with this name or position."""
    for position, name in enumerate(names):
        if wanted == position or str(wanted).strip().casefold() == name.strip().casefold():
            return name
    raise InputError(f"There is no sheet {quote(wanted)}. The workbook has {listing(names)}.")
