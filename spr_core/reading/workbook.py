"""Read one sheet of an .xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice, zip_longest
from typing import Any

from spr_core.reading.grid import Grid, transpose
from spr_core.reading.numbers import read_number
from spr_core.support.errors import InputError, listing, quote
from spr_core.support.limits import LIMITS
from spr_core.support.progress import pulse

# A result of empty text looks the same, but for its type.
_FORMULA_WITHOUT_RESULT = re.compile(rb'(?<!t="str")><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
# By top row: the first column of each merged range, and the column and row just past it.
Merges = dict[int, list[tuple[int, int, int]]]


def is_workbook(data: bytes) -> bool:
    """Say whether the bytes are a zip archive, as every .xlsx file is."""
    return data.startswith(b"PK\x03\x04")


@contextmanager
def _opened(data: bytes, results: bool = True) -> Iterator[Any]:
    import openpyxl  # noqa: PLC0415 (a fifth of a second that most callers never need)

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than an entry declares, so this sum is binding.
            size = sum(entry.file_size for entry in archive.infolist())
        if size > LIMITS.workbook_mb * 2**20:
            raise InputError(
                f"The workbook unpacks to {size / 2**20:,.1f} MB, past the limit of "
                f"{LIMITS.workbook_mb} MB. Save the sheet that you need as CSV."
            )
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles that it drops
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=results, keep_links=False
        )
        with closing(book):
            yield book
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(
            "This zip file is not an .xlsx workbook, or it is damaged. Save it again as .xlsx or "
            "as CSV."
        ) from error


def sheet_names(data: bytes) -> list[str]:
    """Return the names of a workbook's sheets."""
    with _opened(data) as book:
        return [sheet.title for sheet in book.worksheets]


def read_sheet(data: bytes, wanted: str | int | None, notes: list[str]) -> tuple[Grid, str]:
    """Return the cells and name of a sheet; by default the first visible one with a table."""
    with _opened(data) as book:
        sheets = book.worksheets
        names = [sheet.title for sheet in sheets]
        if wanted is None:
            choices = sorted(sheets, key=lambda sheet: sheet.sheet_state != "visible")
        else:
            choices = [sheets[_find_sheet(names, wanted)]]
        sheet = next((sheet for sheet in choices if _has_table(sheet)), choices[0])
        name, (unsaved, merges) = sheet.title, _scan(data, sheet._worksheet_path)
        columns, _ = transpose(_unmerged(_rows(sheet), merges))
    if unsaved:  # such a cell would pass for an empty one; as text it is refused where it matters
        with _opened(data, results=False) as book, _opened(data) as values:
            pairs = zip(_rows(values[name]), _rows(book[name]), strict=True)
            rows = ([a or b for a, b in zip_longest(*pair, fillvalue="")] for pair in pairs)
            columns, _ = transpose(_unmerged(rows, merges))
    if wanted is None and len(names) > 1:
        notes.append(f"Read the sheet {quote(name)}. The workbook has {listing(names)}.")
    return Grid(columns), name


def _has_table(sheet: Any) -> bool:
    return any(sum(map(bool, row)) > 1 for row in islice(_rows(sheet), 1_000))


def _scan(data: bytes, path: str) -> tuple[bool, Merges]:
    """Find what openpyxl's quick mode hides: formulas with no saved result, and merged cells."""
    from openpyxl.utils import range_boundaries  # noqa: PLC0415

    unsaved, ranges, tail = False, set[bytes](), b""
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open(path) as part:
        while block := part.read(2**20):
            unsaved |= bool(_FORMULA_WITHOUT_RESULT.search(tail + block))
            ranges.update(_MERGED.findall(tail + block))
            tail = block[-10_000:]
    merges: Merges = {}
    for left, top, right, bottom in (range_boundaries(text.decode()) for text in ranges):
        merges.setdefault((top or 1) - 1, []).append(((left or 1) - 1, right or 1, bottom or 1))
    return unsaved, merges


def _unmerged(rows: Iterator[list[str]], merges: Merges) -> Iterator[list[str]]:
    """Repeat the words of a merged cell in the cells that it covers. A title stays in one."""
    below: dict[int, tuple[str, int]] = {}
    for number, row in enumerate(rows):
        below = {column: fill for column, fill in below.items() if fill[1] > number}
        wide = sum(map(bool, row)) > 1
        for left, right, bottom in merges.get(number, []):
            pulse()
            if left < len(row) and not read_number(row[left]):  # a count must not be doubled
                below |= dict.fromkeys(
                    range(left, right if wide else left + 1), (row[left], bottom)
                )
        if row and below:
            row.extend([""] * (max(below) + 1 - len(row)))
            for column, (text, _) in below.items():
                row[column] = text
        yield row


def _find_sheet(names: list[str], wanted: str | int) -> int:
    for position, name in enumerate(names):
        if wanted == position or str(wanted).strip().casefold() == name.strip().casefold():
            return position
    raise InputError(f"There is no sheet {quote(wanted)}. The workbook has {listing(names)}.")


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs declare a wrong size, which would cut rows off
    for number, cells in enumerate(sheet.iter_rows()):
        if number >= 2**20:
            raise InputError("The sheet has more rows than the .xlsx format allows.")
        row = ["" if cell.value is None else _text(cell) for cell in cells]
        while row and not row[-1]:
            row.pop()
        yield row


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if type(value) is int and not cell.number_format.strip("0"):  # a code shown as 007
        return str(value).zfill(len(cell.number_format))
    return str(value)
