"""Several groups' weights as the CSV text that a link holds."""

import csv
import io

from spr_core.many.named_distributions import Distributions, check_distributions
from spr_core.support.errors import InputError
from spr_ui.state.parameters import read_decimal
from spr_ui.text import exact


def write_groups(groups: Distributions) -> str:
    """Write the labels in the first line, and then a line for each group."""
    text = io.StringIO()
    rows = zip(groups.names, groups.weights.tolist(), strict=True)
    csv.writer(text).writerows([["", *groups.labels], *([n, *map(exact, w)] for n, w in rows)])
    return text.getvalue().removesuffix("\r\n")


def read_groups(text: str) -> Distributions:
    """Read what `write_groups` writes, and guess at nothing."""
    try:
        (_, *labels), *rows = csv.reader(io.StringIO(text, newline=""), strict=True)
        cells = {name: dict(zip(labels, weights, strict=True)) for name, *weights in rows}
    except (csv.Error, ValueError):
        raise InputError("It must be CSV, with as many cells in each line.") from None
    if len(cells) < len(rows) or len(set(labels)) < len(labels):
        raise InputError("A group or an answer appears twice.")
    return check_distributions(
        {name: {x: read_decimal(cell) for x, cell in own.items()} for name, own in cells.items()}
    )
