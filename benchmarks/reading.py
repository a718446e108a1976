"""How long a file takes to read, against pandas reading the same bytes."""

import io
from collections.abc import Iterator
from functools import cache, partial

import numpy as np
import pandas as pd

from benchmarks.timing import Result, ratio
from spr_core import read_hypotheses

_ROWS, _WORKBOOK_ROWS = 10**6, 20_000


def _read(data: bytes, missing: list[str] | None) -> object:
    return read_hypotheses(io.BytesIO(data), "answer", "group", missing=missing)


def _with_pandas(data: bytes) -> object:
    return pd.read_csv(io.BytesIO(data))


def _respondents() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    answers = rng.choice(["never", "now and then", "often", "always"], _ROWS)
    two = pd.DataFrame({"answer": answers, "group": rng.choice(["F", "M"], _ROWS)})
    return two.assign(
        id=range(_ROWS), age=rng.integers(18, 90, _ROWS), weight=rng.random(_ROWS).round(4)
    )


@cache
def million_rows() -> dict[str, str]:
    """Return CSV files of a million respondents, by how they are written."""
    two = (five := _respondents())[["answer", "group"]]
    return {
        "2 columns": two.to_csv(index=False),
        "2 columns, groups as words": two.replace({"F": "female", "M": "male"}).to_csv(index=False),
        "5 columns": five.to_csv(index=False),
        "2 columns, quoted, CRLF": two.to_csv(index=False, quoting=1, lineterminator="\r\n"),
        "2 columns, a quarter blank": two.replace({"never": ""}).to_csv(index=False),
        "2 columns, a quarter missing": two.replace({"never": "NA"}).to_csv(index=False),
        "2 columns and row names": two.to_csv(index_label=False),
    }


def reading() -> Iterator[Result]:
    """A million respondents in text, and fewer in a workbook."""
    for title, text in million_rows().items():
        data, codes = text.encode(), ["NA"] if "missing" in title else None
        yield ratio(
            f"read_hypotheses / pandas.read_csv, a million rows, {title}",
            partial(_read, data, codes),
            partial(_with_pandas, data),
            rounds=15,
            at_most=5,  # pandas' own time varies by half; `last_release` has the close comparison
        )
    _respondents()[:_WORKBOOK_ROWS].to_excel(workbook := io.BytesIO(), index=False)
    yield ratio(
        f"read_hypotheses / pandas.read_excel, {_WORKBOOK_ROWS:,} rows, 5 columns",
        partial(_read, workbook.getvalue(), None),
        lambda: pd.read_excel(workbook, engine="openpyxl"),
        rounds=3,
        at_most=1,
    )
