"""Read a pandas DataFrame."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from spr_core.reading.cells.grid import check_shape, text_array
from spr_core.reading.cells.numbers import ambiguous_texts
from spr_core.reading.cells.table import Codebook, Column, Table
from spr_core.reading.cells.texts import joined
from spr_core.reading.formats.native_reader import NESTED, cell_text
from spr_core.reading.formats.variables import as_table, coded_column, numbers_as_texts
from spr_core.support.labels import has_default_index

if TYPE_CHECKING:
    import pandas as pd

_MANY_NUMBERS = 1_000  # from here on Arrow writes them, which is quicker than Python


def read_frame(frame: "pd.DataFrame | pd.Series[Any]") -> Table:
    """Return a frame's table: its index if that means anything, and then its columns."""
    import pandas as pd  # noqa: PLC0415

    if isinstance(frame, pd.Series):  # with labels and no name, it comes from groupby(...).size()
        name = "" if has_default_index(frame) else "count"
        frame = frame.to_frame(name if frame.name is None else frame.name)
    check_shape(1, frame.shape[1])
    texts: set[str] = set()
    columns = [_column(key, frame.iloc[:, at], texts) for at, key in enumerate(frame.columns)]
    index = frame.index
    names = [] if has_default_index(frame) else index.names
    levels = [_column(key, index.get_level_values(at), texts) for at, key in enumerate(names)]
    return as_table(levels, columns, frozenset(texts))


def _column(key: Hashable, cells: "pd.Series[Any] | pd.Index[Any]", as_text: set[str]) -> Column:
    """Return a column, and add to `as_text` its cells that only look like numbers."""
    import pandas as pd  # noqa: PLC0415

    ordered = isinstance(cells.dtype, pd.CategoricalDtype)
    values: Any
    if ordered:
        categorical = pd.Categorical(cells)
        codes, values = categorical.codes.astype(np.intp), categorical.categories
    else:
        try:
            codes, values = pd.factorize(cells)
        except (TypeError, NotImplementedError):  # lists and the like
            codes, values = np.zeros(len(cells), np.intp), pd.Index([NESTED])
    if values.dtype.kind in "iuf" and len(values) > _MANY_NUMBERS:
        texts = numbers_as_texts(values.to_numpy())
    elif values.dtype.kind == "f":  # through text, so that a float32's 0.1 stays 0.1
        numbers = np.asarray(values, getattr(values.dtype, "numpy_dtype", values.dtype))
        texts = text_array([cell_text(float(str(number))) for number in numbers])
    else:
        texts = text_array(list(map(cell_text, values.tolist())))
    levels = key[::-1] if isinstance(key, tuple) else (key,)
    as_text.update(ambiguous_texts(() if values.dtype.kind in "iuf" else values.tolist()))
    headers = tuple(filter(None, map(cell_text, levels)))
    codebook = Codebook(order=tuple(texts.to_pylist()) if ordered else ())
    codes = np.where(codes < 0, len(texts), codes)
    texts = joined([texts, text_array([""])])
    return coded_column(headers, texts, codes, codebook=codebook, key=key)
